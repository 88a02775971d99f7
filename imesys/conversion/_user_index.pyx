"""Packs and reads the index that `_user_index.pxd` describes. No content of it is trusted."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF16
from libc.math cimport log2
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free

from imesys.core._containers cimport HashMap, Slot, hash_step, map_insert, prefetch, reserve

from imesys.modelfile import MemoryPart
from imesys.pinyin.syllables import SYMBOL_IDS

KIND = "user-index"
#: Slots hold costs, so a change to the scores below needs a new version too.
VERSION = 1

# A word that the user adds scores at least as a rare word does, which beats a sentence of odd
# pieces. A general dictionary holds thousands of words that its user never means, so they cost
# more, and the short ones most, since other text has their pinyin too.
cdef float ADDED_WORD_SCORE = -11.5
cdef float SYLLABLE_SCORE = -1.0
cdef float[5] LISTED_COST_BY_SYLLABLES = [0, 4.5, 4.0, 2.0, 1.0]
# Each doubling of picks adds a nat. A boost holds in every sentence, so it stays small, above all
# for a single character: it is a habit, not a boost, that puts a word first.
cdef float MOST_BOOST_FOR_WORD = 4.0
cdef float MOST_BOOST_FOR_CHARACTER = 1.0

cdef enum:
    # What the third unit of a record has room for: 5, 4 and 7 bits.
    MOST_PICKS = 30
    MOST_SYLLABLES = 15
    MOST_UNITS = 127
    HEAD_UNITS = 3
    SHORT_LATIN = 3
    SPARE_SLOTS = 1024  # probes never wrap around: the table's tail takes the overflow

cdef dict _SYMBOL_IDS = SYMBOL_IDS
cdef frozenset _LETTERS = frozenset(filter(str.isupper, SYMBOL_IDS))


@cython.final
cdef class UserIndex:
    def __init__(self, part):
        self._slots = part.array("slots", "Q")
        self._records = part.array("records", "H")
        self._n_homes = max(self._slots.shape[0] - SPARE_SLOTS, 0)
        self._lettered = part.array("lettered", "B")

    cdef void prefetch_slot(self, uint64_t hashed) noexcept:
        if self._n_homes:
            prefetch(&self._slots[_home(hashed, self._n_homes)])
            prefetch(&self._slots[_home(hashed, self._n_homes) + 4])

    cdef uint64_t slot(self, uint64_t hashed) noexcept:
        """The slot for a hash, or 0."""
        cdef Py_ssize_t place = _home(hashed, self._n_homes)
        while place < self._slots.shape[0] and self._slots[place]:
            if (self._slots[place] ^ hashed) >> FINGERPRINT_SHIFT == 0:
                return self._slots[place]
            place += 1
        return 0

    cdef str read(self, uint32_t place, Record* record):
        """The text of the word at `place`, or "" if there is none."""
        cdef Py_ssize_t start = <Py_ssize_t>place + HEAD_UNITS, length
        cdef int little_endian = -1
        record.previous = 0
        if start >= self._records.shape[0]:
            return ""
        cdef uint32_t previous = self._records[place] | <uint32_t>self._records[place + 1] << 16
        cdef uint16_t head = self._records[place + 2]
        record[0] = Record(previous if previous < place else 0, (head >> 11) - 1, head >> 7 & 15)
        length = min(head & MOST_UNITS, self._records.shape[0] - start)
        return PyUnicode_DecodeUTF16(
            <const char*>&self._records[start], 2 * length, "replace", &little_endian
        )

    def picks(self, str text not None, reading):
        """The word's picks, up to 30; LISTED; or None if it is not here."""
        cdef Record record
        cdef list hashes = reading_hashes(reading)
        cdef uint32_t place = place_in(self.slot(hashes[len(hashes) - 1])) if hashes else 0
        while place:
            if self.read(place, &record) == text:
                return record.picks
            place = record.previous
        return None

    def lettered(self):
        """The readings that hold Latin letters."""
        lines = str(self._lettered, "ascii", "ignore").splitlines()
        return [reading for line in lines if reading_hashes(reading := tuple(line.split()))]

    def __reduce__(self):
        arrays = self._slots, self._records, self._lettered
        return _from_bytes, tuple([bytes(array) for array in arrays])


def _from_bytes(slots, records, lettered):
    slots, records = memoryview(slots).cast("Q"), memoryview(records).cast("H")
    return UserIndex(MemoryPart({}, {"slots": slots, "records": records, "lettered": lettered}))


def pack_index(rows):
    """The arrays of an index of (text, pinyin, picks). Senseless rows are left out."""
    cdef _Packer packer = _Packer()
    for text, pinyin, picks in rows:
        packer.add(text, (<str?>pinyin).split(), max(LISTED, min(picks, MOST_PICKS)))
    lettered = memoryview("\n".join(packer.lettered).encode())
    return {"slots": packer.slots(), "records": packer.records(), "lettered": lettered}


@cython.final
cdef class _Packer:
    # A slot's weight is its least cost. Its index is twice its place, plus 1 for a picked word.
    cdef HashMap beginnings
    cdef uint16_t* units
    cdef Py_ssize_t n_units, unit_room
    cdef list lettered

    def __cinit__(self):
        reserve(&self.units, &self.unit_room, 1, sizeof(uint16_t))
        self.units[0], self.n_units = 0, 1  # no word has the place 0
        self.lettered = []

    def __dealloc__(self):
        free(self.beginnings.slots)
        free(self.units)

    cdef int add(self, str text, list reading, int picks) except -1:
        cdef list hashes = reading_hashes(reading)
        cdef Py_ssize_t place = self.n_units
        cdef Slot* slot = NULL
        if not (hashes and text and 2 * len(text) <= MOST_UNITS) or place >> PLACE_BITS:
            return 0
        cdef Py_ssize_t length = self._write_text(text, place + HEAD_UNITS)
        if not length:
            return 0
        # An English word list has nearly every short run of letters, which would hide initials.
        cdef bint is_noise = picks == LISTED and len(reading) <= SHORT_LATIN and text.isascii()
        if not (is_noise or _LETTERS.isdisjoint(reading)):
            self.lettered.append(" ".join(reading))
        cdef int n_syllables = count_syllables(reading)
        cdef float cost = -least_score(n_syllables, picks) - boost_of(len(text), picks)
        for hashed in hashes:
            slot = map_insert(&self.beginnings, hashed)
            slot.weight = min(slot.weight, cost) if slot.weight else cost
        self.units[place] = slot.index >> 1 & 0xFFFF
        self.units[place + 1] = slot.index >> 17
        self.units[place + 2] = (picks + 1) << 11 | n_syllables << 7 | length
        slot.index = <uint32_t>place << 1 | slot.index & 1 | (picks > 0)
        self.n_units += HEAD_UNITS + length
        return 0

    cdef Py_ssize_t _write_text(self, str text, Py_ssize_t start) except -1:
        """Returns its length in units, or 0 for text that could steer a terminal."""
        cdef Py_ssize_t end = start
        cdef Py_UCS4 character
        cdef uint32_t code
        reserve(&self.units, &self.unit_room, start + MOST_UNITS, sizeof(uint16_t))
        for character in text:
            code = character
            if (
                code < 0x20 or 0x7F <= code <= 0x9F or 0x2028 <= code <= 0x202E
                or 0x2066 <= code <= 0x2069 or 0xD800 <= code <= 0xDFFF or code == 0xFFFD
            ):
                return 0
            if code > 0xFFFF:
                self.units[end] = 0xD7C0 + (code >> 10)
                code, end = 0xDC00 | code & 0x3FF, end + 1
            self.units[end] = code
            end += 1
        return end - start

    cdef slots(self):
        cdef size_t n_homes = self.beginnings.n_used * 8 // 5, place
        packed = memoryview(bytearray(8 * (n_homes + SPARE_SLOTS))).cast("Q")
        cdef uint64_t[::1] slots = packed
        cdef Slot slot
        for slot in self.beginnings.slots[:self.beginnings.n_slots]:
            if not slot.key:
                continue
            place = _home(slot.key, n_homes)
            while slots[place] and place + 1 < n_homes + SPARE_SLOTS:
                place += 1
            slots[place] = (
                slot.key >> FINGERPRINT_SHIFT << FINGERPRINT_SHIFT
                | <uint64_t>(slot.index & 1) << PICKED_BIT
                | <uint64_t>min(<int>(2 * slot.weight), (1 << COST_BITS) - 1) << PLACE_BITS
                | slot.index >> 1
            )
        return packed

    cdef records(self):
        return memoryview((<char*>self.units)[:2 * self.n_units]).cast("H")


cdef list reading_hashes(reading):
    """The hash of each beginning of a reading, or none at all if it is no reading."""
    cdef uint64_t hashed = 0
    hashes = []
    for symbol in reading:
        number = _SYMBOL_IDS.get(symbol)
        if number is None:
            return []
        hashed = hash_step(hashed, number)
        hashes.append(hashed)
    return hashes


cdef int count_syllables(reading) except -1:
    """A run of Latin letters counts as one."""
    cdef int count = 0
    cdef bint is_letter, after_letter = False
    for symbol in reading:
        is_letter = symbol in _LETTERS
        count += not (is_letter and after_letter)
        after_letter = is_letter
    return min(count, <int>MOST_SYLLABLES)


cdef float least_score(int n_syllables, int picks) noexcept:
    cdef float cost = LISTED_COST_BY_SYLLABLES[min(n_syllables, 4)] if picks == LISTED else 0
    return ADDED_WORD_SCORE + SYLLABLE_SCORE * n_syllables - cost


cdef float boost_of(int n_characters, int picks) noexcept:
    cdef float most = MOST_BOOST_FOR_WORD if n_characters > 1 else MOST_BOOST_FOR_CHARACTER
    return min(<float>log2(1 + max(picks, 0)), most)


cdef inline size_t _home(uint64_t hashed, size_t n_homes) noexcept:
    return (<uint32_t>hashed * <uint64_t>n_homes) >> 32
