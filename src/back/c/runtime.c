/* ---- Values ---------------------------------------------------------------
 *
 * An odd word is a 63-bit integer. Any other has a head in its low half, which
 * for a record is its tag, and an index in its high half. The fields of a
 * record need no header, so the collector scans plain values. */

typedef uint64_t Value;

#define VALUE(head, index) ((Value)(index) << 32 | (uint32_t)(head))
#define HEAD(value) ((uint32_t)(value))
#define INDEX(value) ((size_t)((value) >> 32))
#define INTEGER(n) ((Value)(n) << 1 | 1)
#define BOOLEAN(truth) VALUE(HEAD_BOOLEAN, (truth) ? 1 : 0)
#define FALSE BOOLEAN(0)
#define TRUE BOOLEAN(1)
#define LITERAL(index) VALUE(HEAD_UNIQUE_STRING, index)
#define FIELD(record, i) heap[INDEX(record) + (i)]
#define LARGEST (INT64_MAX / 2)

static inline bool is_true(Value value) { return value != FALSE; }
static inline bool is_integer(Value value) { return value & 1; }
static inline bool is_boolean(Value value) { return HEAD(value) == HEAD_BOOLEAN; }
static inline bool is_string(Value value) {
  return HEAD(value) == HEAD_STRING || HEAD(value) == HEAD_UNIQUE_STRING;
}
static inline bool is_record(Value value) { return !is_integer(value) && HEAD(value) >= FIRST_TAG; }
static inline const Record *record_of(Value value) { return &records[(HEAD(value) - FIRST_TAG) / 2]; }
static inline int64_t integer_of(Value value) { return (int64_t)(value - 1) / 2; }

/* ---- Memory -------------------------------------------------------------- */

#define MOST_WORDS ((size_t)1 << 27)
#define LEAST_ROOM ((size_t)1 << 16)

static Value *heap, *spare, *stack;
static size_t heap_size, spare_size, stack_size;
/* A collection is due once the heap is filled this far. It has room for
 * MOST_ALLOCATED words more, so code between two checks needs none. */
static Value *limit;

static inline Value *current_heap(void) { return heap; }

/* Strings live outside the heap; a collection frees those that it does not meet. */
typedef struct {
  char *bytes;
  size_t length;
  bool is_live;
} String;
static String *strings;
static size_t string_count, strings_size, next_string;

static _Noreturn void fail(const char *place, const char *format, ...);

/* Makes an array hold at least `needed` items. */
static void *grown(void *array, size_t *size, size_t needed, size_t item) {
  if (array && needed <= *size) return array;
  *size = needed + needed / 2 + 16;
  array = needed > MOST_WORDS * 64 / item ? NULL : realloc(array, *size * item);
  if (!array) fail(NULL, "out of memory");
  return array;
}

static inline Value *grow_stack(Value *top, size_t more) {
  size_t depth = (size_t)(top - stack);
  if (depth > MOST_WORDS) fail(NULL, "out of memory");
  stack = grown(stack, &stack_size, depth + more, sizeof *stack);
  return stack + depth;
}

static inline Text text_of(Value value) {
  if (INDEX(value) < LITERAL_COUNT) return literals[INDEX(value)];
  const String *string = &strings[INDEX(value) - LITERAL_COUNT];
  return (Text){string->bytes, string->length};
}

/* A new string, whose bytes the caller fills in. */
static inline Value new_string(uint32_t head, size_t length, char **bytes) {
  while (next_string < string_count && strings[next_string].bytes) next_string++;
  if (next_string == string_count) strings = grown(strings, &strings_size, ++string_count, sizeof *strings);
  *bytes = length > MOST_WORDS / 2 ? NULL : malloc(length + 1);
  strings[next_string] = (String){*bytes, length, false};
  if (!*bytes) fail(NULL, "out of memory");
  size_t words = 4 + length / 8;
  if (limit) limit -= (size_t)(limit - heap) < words ? (size_t)(limit - heap) : words;
  return VALUE(head, LITERAL_COUNT + next_string);
}

/* Cheney's step: copies a record to `*next` unless it is there already. */
static inline Value evacuate(Value value, Value **next) {
  if (is_string(value) && INDEX(value) >= LITERAL_COUNT) strings[INDEX(value) - LITERAL_COUNT].is_live = true;
  if (!is_record(value)) return value;
  Value *old = &FIELD(value, 0);
  if (HEAD(old[0]) != HEAD_MOVED) {
    size_t index = (size_t)(*next - spare), i = 0;
    do *(*next)++ = old[i];
    while (++i < record_of(value)->arity);
    old[0] = VALUE(HEAD_MOVED, index);
  }
  return VALUE(HEAD(value), INDEX(old[0]));
}

/* Keeps what the stack reaches, and gives the first free word. */
static Value *collect(Value *top, Value *filled) {
  spare = grown(spare, &spare_size, (size_t)(filled - heap), sizeof *spare);
  Value *next = spare;
  for (Value *root = stack; root < top; root++) *root = evacuate(*root, &next);
  for (Value *scan = spare; scan < next; scan++) *scan = evacuate(*scan, &next);

  size_t used = (size_t)(next - spare), live = used + (size_t)(top - stack) + string_count;
  for (String *string = strings; string_count && string < strings + string_count; string++) {
    if (string->is_live) {
      live += string->length / 8;
    } else {
      free(string->bytes);
      string->bytes = NULL;
    }
    string->is_live = false;
  }
  next_string = 0;
  if (live > MOST_WORDS) fail(NULL, "out of memory");

  Value *old = heap;
  size_t old_size = heap_size, room = LEAST_ROOM + (live < MOST_WORDS / 8 ? 3 * live : live);
  heap = spare, heap_size = spare_size, spare = old, spare_size = old_size;
  heap = grown(heap, &heap_size, used + room + MOST_ALLOCATED, sizeof *heap);
  limit = heap + used + room;
  return heap + used;
}

/* ---- Printing and failing ------------------------------------------------ */

static char *buffer;
static size_t buffer_length, buffer_size;
/* The parts of a value that are still to be read, printed or compared. */
static Value *pending;
static size_t pending_size;

static inline void put(const char *bytes, size_t length) {
  if (!buffer || buffer_length + length > buffer_size) buffer = grown(buffer, &buffer_size, buffer_length + length, 1);
  memcpy(buffer + buffer_length, bytes, length);
  buffer_length += length;
}

static inline void put_word(const char *word) { put(word, strlen(word)); }

static void put_integer(int64_t n) {
  char digits[24], *end = digits + sizeof digits, *first = end;
  uint64_t rest = (uint64_t)(n < 0 ? -n : n);
  do *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (n < 0) *--first = '-';
  put(first, (size_t)(end - first));
}

static const char escape_letters[] = "abtnvfre\"\\", escape_values[] = "\a\b\t\n\v\f\r\033\"\\";

static void put_string(Text text) {
  const unsigned char *bytes = (const unsigned char *)text.bytes;
  put_word("\"");
  for (size_t i = 0; i < text.length; i++) {
    const char *escape = bytes[i] ? strchr(escape_values, bytes[i]) : NULL;
    size_t more = bytes[i] == 0xC2 ? 1 : bytes[i] == 0xE2 || bytes[i] == 0xEF ? 2 : 0;
    unsigned code = more ? bytes[i] & (0x3Fu >> more) : bytes[i];
    for (size_t j = 1; j <= more && i + j < text.length; j++) code = code << 6 | (bytes[i + j] & 0x3Fu);
    char word[16];
    if (escape) {
      put((char[]){'\\', escape_letters[escape - escape_values]}, 2);
    } else if (code < 0x20 || code == 0x7F || (more && (code < 0xA0 || code == 0x2028 || code == 0x2029 || code == 0xFEFF))) {
      snprintf(word, sizeof word, "\\u%04X", code);
      put_word(word);
      i += more;
    } else {
      put(text.bytes + i, 1);
    }
  }
  put_word("\"");
}

/* Appends a value as IDL, and stops early once it has taken more than `most` bytes. */
static bool put_value(Value value, size_t most) {
  const Value close = VALUE(HEAD_MOVED, 0);
  size_t start = buffer_length, count = 0;
  for (;;) {
    if (value != close && buffer_length > start) put_word(" ");
    if (value == close) {
      put_word("}");
    } else if (is_integer(value)) {
      put_integer(integer_of(value));
    } else if (is_boolean(value)) {
      put_word(value == FALSE ? "#f" : "#t");
    } else if (is_string(value)) {
      put_string(text_of(value));
    } else if (!record_of(value)->name) {
      put_word("#<function>");
    } else {
      size_t arity = record_of(value)->arity;
      put_word("{");
      put_word(record_of(value)->name);
      pending = grown(pending, &pending_size, count + arity + 1, sizeof *pending);
      pending[count++] = close;
      while (arity > 0) pending[count++] = FIELD(value, --arity);
    }
    if (buffer_length - start > most) return false;
    if (count == 0) return true;
    value = pending[--count];
  }
}

/* As in Racket, the values of an error are cut to 256 characters. */
static void put_brief(Value value) {
  size_t start = buffer_length, characters = 0, cut = 0;
  put_value(value, 1024);
  for (size_t i = start; i < buffer_length; i++) {
    if ((buffer[i] & 0xC0) != 0x80 && ++characters == 254) cut = i;
  }
  if (characters > 256) {
    buffer_length = cut;
    put_word("...");
  }
}

static _Noreturn void stop(const char *place) {
  if (buffer_length) fwrite(buffer, 1, buffer_length, stderr);
  fprintf(stderr, place ? "\n --> %s\n" : "\n%s", place ? place : "");
  exit(1);
}

static _Noreturn void fail(const char *place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("error: ", stderr);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  buffer_length = 0;
  stop(place);
}

static inline _Noreturn void raise_error(const char *place, Text message, size_t count, const Value *values) {
  buffer_length = 0;
  put_word("error: ");
  put(message.bytes, message.length);
  for (size_t i = 0; i < count; i++) {
    put_word(" ");
    put_brief(values[i]);
  }
  stop(place);
}

static inline _Noreturn void no_match(const char *place, Value value) {
  raise_error(place, TEXT("no matching clause for"), 1, &value);
}

static inline _Noreturn void bad_operand(const char *place, const char *name, const char *wanted, Value value) {
  char message[80];
  snprintf(message, sizeof message, "`%s` expects %s, not", name, wanted);
  raise_error(place, (Text){message, strlen(message)}, 1, &value);
}

static inline Value overflow(const char *place) {
  fail(place, "integer overflow: this program has only 63-bit integers");
}

/* ---- Primitives ---------------------------------------------------------- */

static inline int64_t integer(const char *place, const char *name, Value value) {
  if (!is_integer(value)) bad_operand(place, name, "an integer", value);
  return integer_of(value);
}

static inline int64_t fitted(const char *place, int64_t n) {
  if (n > LARGEST || n < -LARGEST - 1) overflow(place);
  return n;
}

static inline int64_t times(const char *place, int64_t a, int64_t b) {
  int64_t x = a < 0 ? -a : a, y = b < 0 ? -b : b;
  if ((x | y) >> 31 && y != 0 && x > (LARGEST + 1) / y) overflow(place);
  return fitted(place, a * b);
}

static inline int64_t divisor(const char *place, const char *name, int64_t n) {
  if (n == 0) fail(place, "`%s`: division by zero", name);
  return n;
}

static inline int64_t divide(const char *place, int64_t a, int64_t b) {
  if (a % b != 0) fail(place, "%" PRId64 " / %" PRId64 " is no integer: use `quotient`", a, b);
  return fitted(place, a / b);
}

static inline bool same_text(Text a, Text b) { return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0; }

static inline bool same(Value a, Value b) {
  if (a == b) return true;
  return (HEAD(a) == HEAD_STRING || HEAD(b) == HEAD_STRING) && is_string(a) && is_string(b) && same_text(text_of(a), text_of(b));
}

static inline bool equal(Value a, Value b) {
  for (size_t count = 0;; b = pending[--count], a = pending[--count]) {
    if (!same(a, b)) {
      if (!is_record(a) || HEAD(a) != HEAD(b)) return false;
      pending = grown(pending, &pending_size, count + 2 * record_of(a)->arity, sizeof *pending);
      for (size_t i = 0; i < record_of(a)->arity; i++) {
        pending[count++] = FIELD(a, i);
        pending[count++] = FIELD(b, i);
      }
    }
    if (count == 0) return true;
  }
}

static inline Value append(const char *place, size_t count, const Value *parts) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    if (!is_string(parts[i])) bad_operand(place, "string-append", "a string", parts[i]);
    length += text_of(parts[i]).length;
  }
  char *bytes;
  Value result = new_string(HEAD_STRING, length, &bytes);
  for (size_t i = 0; i < count; i++) {
    Text part = text_of(parts[i]);
    memcpy(bytes, part.bytes, part.length);
    bytes += part.length;
  }
  return result;
}

static inline Value digits_of(const char *place, int64_t n, int64_t radix) {
  if (radix != 2 && radix != 8 && radix != 10 && radix != 16) {
    bad_operand(place, "number->string", "a radix of 2, 8, 10 or 16", INTEGER(radix));
  }
  char digits[72], *first = digits + sizeof digits, *bytes;
  int64_t rest = n < 0 ? -n : n;
  do *--first = "0123456789abcdef"[rest % radix];
  while ((rest /= radix) > 0);
  if (n < 0) *--first = '-';
  size_t length = (size_t)(digits + sizeof digits - first);
  Value result = new_string(HEAD_STRING, length, &bytes);
  memcpy(bytes, first, length);
  return result;
}
