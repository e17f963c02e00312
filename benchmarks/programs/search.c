/* Counts the places where patterns occur in a generated text. Usage: search [TEXT_BYTES [PATTERNS]] */
#include <stdio.h>
#include <stdlib.h>

#define PATTERN_BYTES 5

static unsigned state = 1;

static unsigned next_random(void) {
  state = state * 1664525 + 1013904223;
  return state >> 8;
}

static unsigned count_matches(const char *text, unsigned length, const char *pattern) {
  unsigned matches = 0;
  for (unsigned at = 0; at + PATTERN_BYTES <= length; at++) {
    unsigned same = 0;
    while (same < PATTERN_BYTES && text[at + same] == pattern[same]) same++;
    if (same == PATTERN_BYTES) matches++;
  }
  return matches;
}

int main(int argc, char **argv) {
  unsigned length = argc > 1 ? strtoul(argv[1], NULL, 10) : 32768;
  unsigned patterns = argc > 2 ? strtoul(argv[2], NULL, 10) : 8;
  char *text = malloc(length);
  if (text == NULL || length <= PATTERN_BYTES) return 1;
  for (unsigned at = 0; at < length; at++) text[at] = "eeetaaoinshrdlu "[next_random() % 16];

  unsigned matches = 0;
  for (unsigned round = 0; round < patterns; round++)
    matches += count_matches(text, length, text + next_random() % (length - PATTERN_BYTES));
  printf("%u matches of %u patterns in %u bytes\n", matches, patterns, length);
  return 0;
}
