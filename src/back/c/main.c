/* ---- Reading the arguments ----------------------------------------------- */

static const char *argument, *cursor;
static int argument_number;

static const char *place_of(const char *at) {
  static char place[64];
  size_t line = 1, column = 1;
  for (const char *c = argument; c < at; c++) {
    if (*c == '\n') line++, column = 1;
    else column += (*c & 0xC0) != 0x80;
  }
  snprintf(place, sizeof place, "<value %d>:%zu:%zu", argument_number, line, column);
  return place;
}

static void skip_space(void) {
  for (size_t comments = 0; *cursor;) {
    if (strncmp(cursor, "#|", 2) == 0) comments++, cursor += 2;
    else if (comments && strncmp(cursor, "|#", 2) == 0) comments--, cursor += 2;
    else if (comments || strchr(" \t\n\r\f\v", *cursor)) cursor++;
    else if (*cursor == ';') cursor += strcspn(cursor, "\n");
    else return;
  }
}

static Text read_word(void) {
  const char *start = cursor;
  for (bool barred = false; *cursor && (barred || !strchr(" \t\n\r\f\v()[]{}\";", *cursor)); cursor++) {
    if (*cursor == '|') barred = !barred;
    else if (*cursor == '\\' && !barred && cursor[1]) cursor++;
  }
  return (Text){start, (size_t)(cursor - start)};
}

static bool is_word(Text word, const char *wanted) { return same_text(word, (Text){wanted, strlen(wanted)}); }

static int digit_value(char c, int radix) {
  int value = c >= '0' && c <= '9' ? c - '0' : (c | 32) >= 'a' && (c | 32) <= 'f' ? (c | 32) - 'a' + 10 : radix;
  return value < radix ? value : -1;
}

/* -1 if there is no digit. */
static int64_t read_code(int radix, int most) {
  int64_t code = digit_value(*cursor, radix) < 0 ? -1 : 0;
  for (; most > 0 && digit_value(*cursor, radix) >= 0; most--) code = code * radix + digit_value(*cursor++, radix);
  return code;
}

static void read_escape(void) {
  const char *start = cursor++, *simple = *cursor ? strchr(escape_letters, *cursor) : NULL;
  int64_t code = -1;
  if (*cursor == '\n') {
    cursor++;
    return;
  } else if (simple || *cursor == '\'') {
    code = simple ? escape_values[simple - escape_letters] : '\'';
    cursor++;
  } else if (digit_value(*cursor, 8) >= 0) {
    code = read_code(8, 3);
    if (code > 255) code = -1;
  } else if (*cursor && strchr("xuU", *cursor)) {
    char letter = *cursor++;
    code = read_code(16, letter == 'x' ? 2 : letter == 'u' ? 4 : 8);
    if (letter == 'u' && code >> 10 == 0xD800 >> 10 && strncmp(cursor, "\\u", 2) == 0) {
      cursor += 2;
      int64_t low = read_code(16, 4);
      code = low >= 0xDC00 && low <= 0xDFFF ? 0x10000 + (code - 0xD800) * 1024 + (low - 0xDC00) : -1;
    }
  }
  if (code < 0 || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
    fail(place_of(start), "Racket has no such escape in strings");
  }
  int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  put((char[]){(char)(more ? (0xFF80 >> more | code >> 6 * more) & 0xFF : code)}, 1);
  while (more-- > 0) put((char[]){(char)(0x80 | (code >> 6 * more & 0x3F))}, 1);
}

static Value read_string(void) {
  const char *start = cursor++;
  for (buffer_length = 0, put("", 0); *cursor != '"';) {
    if (!*cursor) fail(place_of(start), "this string is never closed");
    if (*cursor == '\\') read_escape();
    else put(cursor++, 1);
  }
  cursor++;
  Text text = {buffer, buffer_length};
  for (size_t i = 0; i < LITERAL_COUNT + string_count; i++) {
    if (same_text(text, text_of(LITERAL(i)))) return LITERAL(i);
  }
  char *bytes;
  Value value = new_string(HEAD_UNIQUE_STRING, text.length, &bytes);
  memcpy(bytes, text.bytes, text.length);
  return value;
}

static Value read_atom(void) {
  if (*cursor == '"') return read_string();
  Text word = read_word();
  if (is_word(word, "#t") || is_word(word, "#T") || is_word(word, "#true")) return TRUE;
  if (is_word(word, "#f") || is_word(word, "#F") || is_word(word, "#false")) return FALSE;
  const char *digit = word.bytes;
  int radix = 10;
  if (word.length > 2 && *digit == '#' && strchr("xobde", digit[1] | 32)) {
    radix = (digit[1] | 32) == 'x' ? 16 : (digit[1] | 32) == 'o' ? 8 : (digit[1] | 32) == 'b' ? 2 : 10;
    digit += 2;
  }
  int sign = *digit == '-' ? -1 : 1;
  digit += *digit == '-' || *digit == '+';
  int64_t n = 0;
  do {
    if (digit >= cursor || digit_value(*digit, radix) < 0) fail(place_of(word.bytes), "expected a value");
    if (n > LARGEST / radix || n < (-LARGEST - 1) / radix) overflow(place_of(word.bytes));
    n = n * radix + sign * digit_value(*digit, radix);
  } while (++digit < cursor);
  return n > LARGEST || n < -LARGEST - 1 ? overflow(place_of(word.bytes)) : INTEGER(n);
}

static void check_type(int type, Value value, const char *at) {
  int head = is_integer(value) ? HEAD_INTEGER : (int)HEAD(value);
  for (const int *admitted = types[type].heads; *admitted >= 0; admitted++) {
    if (*admitted == head) return;
  }
  const char *found = is_integer(value) ? "Integer" : is_string(value) ? "String" : is_boolean(value) ? "Boolean" : record_of(value)->name;
  fail(place_of(at), "expected `%s`, found `%s`", types[type].name, found);
}

/* Reads the tag after an opening bracket, and allocates its record. */
static Value read_tag(const char *open, Value **next) {
  skip_space();
  Text word = read_word();
  for (size_t i = 0; i < sizeof records / sizeof *records; i++) {
    if (records[i].name && is_word(word, records[i].name)) {
      size_t index = (size_t)(*next - heap), size = records[i].arity ? records[i].arity : 1;
      heap = grown(heap, &heap_size, index + size, sizeof *heap);
      heap[index] = FALSE;
      *next = heap + index + size;
      return VALUE(FIRST_TAG + 2 * i, index);
    }
  }
  if (word.length == 0) fail(place_of(open), "expected a value");
  fail(place_of(open), "unknown record `%.*s`", (int)word.length, word.bytes);
}

/* Each open record has three entries in `pending`: itself, its place, and its fields so far. */
static Value read_value(int type, Value **next) {
  Value whole = FALSE;
  size_t count = 0;
  do {
    skip_space();
    const char *start = cursor, *open = count ? argument + pending[count - 2] : NULL;
    const Record *record = count ? record_of(pending[count - 3]) : NULL;
    size_t fields = count ? pending[count - 1] : 0;
    if (!*cursor && open) fail(place_of(open), "this `%c` is never closed", *open);
    if (!*cursor) fail(place_of(start), "expected one value, found 0");
    if (strchr(")]}", *cursor)) {
      if (!open) fail(place_of(start), "this `%c` closes nothing", *cursor);
      if (*cursor != *open + (*open == '(' ? 1 : 2)) fail(place_of(open), "this `%c` is closed by `%c`", *open, *cursor);
      if (fields != record->arity) {
        fail(place_of(open), "`%s` has %zu field%s, not %zu", record->name, record->arity, record->arity == 1 ? "" : "s", fields);
      }
      cursor++, count -= 3;
      continue;
    }
    Value value = strchr("([{", *cursor) ? read_tag(cursor++, next) : read_atom();
    if (!open) {
      check_type(type, whole = value, start);
    } else if (pending[count - 1]++ < record->arity) {
      check_type(record->field_types[fields], FIELD(pending[count - 3], fields) = value, start);
    }
    if (is_record(value)) {
      pending = grown(pending, &pending_size, count + 3, sizeof *pending);
      pending[count++] = value;
      pending[count++] = (Value)(start - argument);
      pending[count++] = 0;
    }
  } while (count > 0);
  skip_space();
  if (*cursor) fail(place_of(cursor), "expected one value, found more");
  return whole;
}

int main(int argc, char **argv) {
  if (argc - 1 != PARAMETER_COUNT) {
    fail(NULL, "`main` takes %d value%s, not %d", PARAMETER_COUNT, PARAMETER_COUNT == 1 ? "" : "s", argc - 1);
  }
  Value *top = stack = grown(NULL, &stack_size, PARAMETER_COUNT, sizeof *stack);
  Value *next = heap = grown(NULL, &heap_size, 0, sizeof *heap);
  for (argument_number = 1; argument_number < argc; argument_number++) {
    cursor = argument = argv[argument_number];
    *top++ = read_value(parameter_types[argument_number - 1], &next);
  }
  Value result = execute(top, collect(top, next));
  buffer_length = 0;
  if (!put_value(result, (size_t)256 << 20)) fail(NULL, "the result is too large to print");
  put_word("\n");
  if (fwrite(buffer, 1, buffer_length, stdout) < buffer_length || fflush(stdout) != 0) {
    fail(NULL, "cannot write to standard output");
  }
  return 0;
}
