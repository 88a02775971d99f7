from imesys.segmentation.cutting._search cimport GapSearch
from imesys.segmentation.tagging._tagger cimport Tagger
from imesys.segmentation.cutting._text cimport Text

# The models are trained on the corpus's words, with each full name made one.
cpdef enum Standard:
    AS_TRAINED = 0
    DEFAULT  # derived words are one word too
    PKU      # surnames are words of their own


cdef void make_tokens(Text text, Standard standard, GapSearch search, Tagger tagger) noexcept nogil
