#include "value/unicode.h"

#include "base/text.h"
#include "value/unicode_table.h"

enum {
  CLUSTER_MAX = 36,      /* letters. Marks are put in order only within these. */
  STRAY_BYTE = 0x110000, /* plus a byte that is not UTF-8, this stands as its code point */
  LEVEL_END = 1,
  WEIGHT_PLAIN = 2, /* the lowest secondary and tertiary weight: no accent, and lower case */
  NO_LETTER = 0xFFFF,
  NO_DIGIT = 10
};

/* Where a level lies in a weight. */
typedef struct WeightLevel {
  uint32_t shift;
  uint32_t mask;
} WeightLevel;

static const WeightLevel unicode_levels[] = {{16, 0xFFFF}, {8, 0xFF}, {0, 0xFF}};

/* A letter and the marks on it, decomposed. */
typedef struct Cluster {
  uint16_t letters[CLUSTER_MAX];
  size_t count;
} Cluster;

/* Turns text into weights, a cluster or a digit at a time. */
typedef struct Weigher {
  Bytes text;    /* what is left */
  size_t digits; /* left of a number whose length has been weighed */
  size_t next;
  size_t count;
  uint32_t weights[CLUSTER_MAX * UNICODE_COUNT_MAX];
} Weigher;

/* Takes a character in its shortest form, or else one byte. */
static LS_INLINE uint32_t take_code_point(Bytes *text) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const uint8_t *bytes = text->data;
  const size_t size = bytes[0] < 0xC0 ? 1 : 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
  uint32_t code = bytes[0] & (0xFFU >> size);
  bool valid = size <= text->size && (size > 1 || bytes[0] < 0x80);
  for (size_t i = 1; valid && i < size; i++) {
    valid = (bytes[i] & 0xC0) == 0x80;
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  valid = valid && code >= least[size] && code < STRAY_BYTE && (code & ~0x7FFU) != 0xD800;
  *text = bytes_after(*text, valid ? size : 1);
  return valid ? code : (uint32_t)STRAY_BYTE + bytes[0];
}

static LS_INLINE uint32_t unicode_digit(uint32_t code) {
  for (size_t i = 0; i < LS_COUNT(unicode_zeros) && unicode_zeros[i] <= code; i++) {
    if (code - unicode_zeros[i] < 10) return code - unicode_zeros[i];
  }
  return NO_DIGIT;
}

static LS_INLINE size_t letter_start(uint32_t letter) {
  return unicode_letters[letter] >> 16;
}

static LS_INLINE uint32_t letter_class(uint32_t letter) {
  return unicode_letters[letter] >> 8 & 0xFF;
}

static LS_INLINE UnicodeKind letter_kind(uint32_t letter) {
  return (UnicodeKind)(unicode_letters[letter] >> 4 & 0xF);
}

static LS_INLINE size_t letter_count(uint32_t letter) {
  return unicode_letters[letter] & 0xF;
}

/* The first letter of its decomposition, or the `index`-th. One that has none is its own. */
static LS_INLINE uint32_t letter_part(uint32_t letter, size_t index) {
  if (letter_kind(letter) != UNICODE_DECOMPOSED) return letter;
  return unicode_parts[letter_start(letter) + index];
}

static LS_INLINE uint32_t letter_of(uint32_t code) {
  for (size_t i = 0; i < LS_COUNT(unicode_ranges) && unicode_ranges[i].first <= code; i++) {
    if (code > unicode_ranges[i].last) continue;
    const uint32_t letter = unicode_ranges[i].letter + code - unicode_ranges[i].first;
    return letter_kind(letter) == UNICODE_UNASSIGNED ? NO_LETTER : letter;
  }
  return NO_LETTER;
}

static LS_INLINE uint32_t contraction_of(uint32_t first, uint32_t second) {
  for (size_t i = 0; i < LS_COUNT(unicode_contractions); i++) {
    const UnicodeContraction *known = &unicode_contractions[i];
    if (known->first == first && known->second == second) return known->both;
  }
  return NO_LETTER;
}

/* Marks go in order of their combining class, so that equivalent spellings come out the same. */
static void cluster_add(Cluster *cluster, uint32_t letter) {
  const size_t parts = letter_kind(letter) == UNICODE_DECOMPOSED ? letter_count(letter) : 1;
  for (size_t i = 0; i < parts; i++) {
    const uint32_t part = letter_part(letter, i);
    const uint32_t rank = letter_class(part);
    size_t at = cluster->count++;
    for (; at > 0 && rank > 0 && letter_class(cluster->letters[at - 1]) > rank; at--) {
      cluster->letters[at] = cluster->letters[at - 1];
    }
    cluster->letters[at] = (uint16_t)part;
  }
}

static LS_INLINE bool cluster_admits(const Cluster *cluster, uint32_t letter) {
  if (letter == NO_LETTER || cluster->count + UNICODE_COUNT_MAX > CLUSTER_MAX) return false;
  if (letter_class(letter) > 0) return true;
  return cluster->count == 1 &&
         contraction_of(cluster->letters[0], letter_part(letter, 0)) != NO_LETTER;
}

/* The first letter joins with one that only marks of a lower class keep from it. */
static void cluster_contract(Cluster *cluster) {
  uint16_t *letters = cluster->letters;
  for (size_t i = 1; i < cluster->count; i++) {
    const uint32_t both = contraction_of(letters[0], letters[i]);
    if (both == NO_LETTER) continue;
    if (i > 1 && letter_class(letters[i - 1]) >= letter_class(letters[i])) return;
    letters[0] = (uint16_t)both;
    memmove(letters + i, letters + i + 1, (--cluster->count - i) * sizeof *letters);
    return;
  }
}

static void weigh_cluster(Weigher *weigher, uint32_t letter) {
  Cluster cluster = {.count = 0};
  cluster_add(&cluster, letter);
  for (Bytes rest = weigher->text; rest.size > 0; weigher->text = rest) {
    letter = letter_of(take_code_point(&rest));
    if (!cluster_admits(&cluster, letter)) break;
    cluster_add(&cluster, letter);
  }
  cluster_contract(&cluster);
  for (size_t i = 0; i < cluster.count; i++) {
    const uint32_t *weights = unicode_weights + letter_start(cluster.letters[i]);
    for (size_t j = 0; j < letter_count(cluster.letters[i]); j++) {
      weigher->weights[weigher->count++] = weights[j];
    }
  }
}

static void weigh_plain(Weigher *weigher, uint32_t primary) {
  weigher->weights[weigher->count++] = primary << 16 | WEIGHT_PLAIN << 8 | WEIGHT_PLAIN;
}

/* One more byte of the primary weight before. */
static void weigh_byte(Weigher *weigher, size_t byte) {
  weigher->weights[weigher->count++] = (uint32_t)byte << 24;
}

/* A character that the table lacks weighs three digits of its code point, in base 255. */
static void weigh_other(Weigher *weigher, uint32_t code) {
  weigh_plain(weigher, (UNICODE_OTHERS_LEAD + code / (255 * 255)) << 8 | (code / 255 % 255 + 1));
  weigh_byte(weigher, code % 255 + 1);
}

/* Passes a number's leading zeros and weighs its length. Its digits are left for later. */
static void weigh_number(Weigher *weigher) {
  size_t length = 0;
  for (Bytes rest = weigher->text; rest.size > 0;) {
    const uint32_t digit = unicode_digit(take_code_point(&rest));
    if (digit == NO_DIGIT) break;
    length += length > 0 || digit > 0;
    if (length == 0) weigher->text = rest;
  }
  weigher->digits = length;
  weigh_plain(weigher, UNICODE_NUMBER);
  weigh_byte(weigher, LS_MIN(length + 1, 0xFF));
  if (length + 1 < 0xFF) return;
  for (int shift = 28; shift >= 0; shift -= 7) weigh_byte(weigher, 0x80 | (length >> shift & 0x7F));
}

static void weigher_refill(Weigher *weigher) {
  Bytes rest = weigher->text;
  const uint32_t code = take_code_point(&rest);
  const uint32_t digit = unicode_digit(code);
  weigher->next = weigher->count = 0;
  if (digit != NO_DIGIT && weigher->digits == 0) {
    weigh_number(weigher);
    return;
  }
  weigher->text = rest;
  const uint32_t letter = letter_of(code);
  if (digit != NO_DIGIT) {
    weigher->digits--;
    weigh_byte(weigher, '0' + digit);
  } else if (letter == NO_LETTER) {
    weigh_other(weigher, code);
  } else {
    weigh_cluster(weigher, letter);
  }
}

static LS_INLINE void weigher_start(Weigher *weigher, Bytes text) {
  weigher->text = text;
  weigher->digits = weigher->next = weigher->count = 0;
}

/* Such a byte starts a cluster, whatever comes before it. */
static LS_INLINE bool starts_afresh(uint8_t byte) {
  return byte < 0x80 && !ascii_is_digit(byte);
}

/* The next weight, or 0 at the end. */
static LS_INLINE uint32_t weigher_next(Weigher *weigher) {
  while (weigher->next == weigher->count) {
    const Bytes text = weigher->text;
    if (text.size == 0) return 0;
    const uint8_t byte = text.data[0];
    if (starts_afresh(byte) && letter_count(byte) == 1 && (text.size == 1 || text.data[1] < 0x80)) {
      weigher->text = bytes_after(text, 1);
      return unicode_weights[letter_start(byte)];
    }
    weigher_refill(weigher);
  }
  return weigher->weights[weigher->next++];
}

/* The next weight that this level does not ignore, or 0 at the end. */
static LS_INLINE uint32_t weigher_next_at(Weigher *weigher, WeightLevel level) {
  for (;;) {
    const uint32_t weight = weigher_next(weigher);
    if (weight == 0 || (weight >> level.shift & level.mask)) {
      return weight >> level.shift & level.mask;
    }
  }
}

static int unicode_compare_at(Bytes a, Bytes b, WeightLevel level) {
  Weigher left;
  Weigher right;
  weigher_start(&left, a);
  weigher_start(&right, b);
  for (;;) {
    const uint32_t ours = weigher_next_at(&left, level);
    const uint32_t theirs = weigher_next_at(&right, level);
    if (ours != theirs) return ours < theirs ? -1 : 1;
    if (ours == 0) return 0;
  }
}

int unicode_compare(Bytes a, Bytes b) {
  size_t same = bytes_shared(a, b);
  if (same == a.size && same == b.size) return 0;
  while (same > 0 && !starts_afresh(a.data[--same])) continue;
  int order = 0;
  for (size_t i = 0; i < LS_COUNT(unicode_levels) && order == 0; i++) {
    order = unicode_compare_at(bytes_after(a, same), bytes_after(b, same), unicode_levels[i]);
  }
  return order;
}

/*
 * Plain weights at the end are left out. That keeps the order, since they are the lowest, and texts
 * that tie so far have as many plain secondaries, and as many tertiaries.
 */
static void unicode_put_minor(Buffer *out, Bytes text, WeightLevel level) {
  Weigher weigher;
  weigher_start(&weigher, text);
  size_t end = out->size;
  for (uint32_t weight; !out->failed && (weight = weigher_next_at(&weigher, level)) != 0;) {
    buffer_put_byte(out, (uint8_t)weight);
    if (weight != WEIGHT_PLAIN) end = out->size;
  }
  out->size = end;
}

void unicode_put_weights(Buffer *out, Bytes text) {
  Weigher weigher;
  weigher_start(&weigher, text);
  uint32_t seen = 0;
  for (uint32_t weight; !out->failed && (weight = weigher_next(&weigher)) != 0; seen |= weight) {
    if (weight >> 24) buffer_put_byte(out, (uint8_t)(weight >> 24));
    if (weight >> 16 & 0xFF) buffer_put_byte(out, (uint8_t)(weight >> 16));
  }
  for (size_t i = 1; i < LS_COUNT(unicode_levels); i++) {
    const WeightLevel level = unicode_levels[i];
    buffer_put_byte(out, LEVEL_END);
    if ((seen >> level.shift & level.mask) > WEIGHT_PLAIN) unicode_put_minor(out, text, level);
  }
}
