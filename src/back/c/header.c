/* An abstract machine, derived by semt.
 *
 *   cc -std=c11 -O2 machine.c -o machine
 *   ./machine VALUE...
 *
 * It takes and prints values as `semt run` does. The machine itself is the
 * function `execute`, near the end. */

#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *bytes;
  size_t length;
} Text;
#define TEXT(literal) ((Text){literal, sizeof literal - 1})

/* A record that stands for a function has no name. */
typedef struct {
  const char *name;
  size_t arity;
  const int *field_types;
} Record;

/* The heads that a type admits, ending in -1. */
typedef struct {
  const char *name;
  const int *heads;
} Type;

/* A unique string has no equal copy, so comparing two is comparing words. */
enum { HEAD_BOOLEAN = 0, HEAD_INTEGER = 1, HEAD_UNIQUE_STRING = 2, HEAD_STRING = 4, HEAD_MOVED = 6, FIRST_TAG = 8 };
