"""A Chinese pinyin input method and word segmenter on one n-gram and lattice engine.

The names in `__all__`, `imesys.lm` and `imesys.compat.jieba` are public; every other module is
private. Importing the package loads nothing: a name's module and model load on its first use.
"""

from imesys._exports import export_lazily
from imesys._old_paths import keep_old_paths

__version__ = "0.1.0"

# Not from `typing`: until this file has run, a command cannot catch Ctrl+C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from imesys.conversion.converter import (
        Candidate as Candidate,
        Converter as Converter,
        candidates as candidates,
        convert as convert,
    )
    from imesys.correction.checker import Typo as Typo, check as check
    from imesys.errors import (
        ImesysError as ImesysError,
        InputError as InputError,
        ModelError as ModelError,
    )
    from imesys.ime.composition import Composition as Composition
    from imesys.ime.view import View as View
    from imesys.polyphones.reader import readings as readings
    from imesys.segmentation.entities.entities import Entity as Entity
    from imesys.segmentation.keywords.keywords import Keyword as Keyword, keywords as keywords
    from imesys.segmentation.segmenter import (
        Segmenter as Segmenter,
        entities as entities,
        entities_many as entities_many,
        segment as segment,
        segment_many as segment_many,
        tag as tag,
        tag_many as tag_many,
    )
    from imesys.segmentation.tagging.tagsets import Token as Token

_HOMES = {
    "imesys.conversion.converter": "Candidate Converter candidates convert",
    "imesys.correction.checker": "Typo check",
    "imesys.errors": "ImesysError InputError ModelError",
    "imesys.ime.composition": "Composition",
    "imesys.ime.view": "View",
    "imesys.polyphones.reader": "readings",
    "imesys.segmentation.entities.entities": "Entity",
    "imesys.segmentation.keywords.keywords": "Keyword keywords",
    "imesys.segmentation.segmenter": (
        "Segmenter entities entities_many segment segment_many tag tag_many"
    ),
    "imesys.segmentation.tagging.tagsets": "Token",
}
export_lazily(__name__, _HOMES)
keep_old_paths()
