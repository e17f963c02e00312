/* Replays a trace one branch bit at a time, and places each event in time, as tracebus's reduction does.
 * The benchmark hands it the graph already timed and the streams already decoded. Usage: walker FILE */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BRANCH = 3, CALL = 4, INDIRECT = 5, END = 8, FUNCTION_END = 2, ESCAPE = 10, MAX_DEPTH = 1 << 20 };

/* An edge together with the node at its end. */
typedef struct {
  uint32_t kind, instructions, cycles, first_op, next[2], branch_cycles[2];
} Edge;

/* For an escape, `size` counts abandoned calls and `operand` is an edge; otherwise `size` is the CPU's extra cycles. */
typedef struct {
  double instruction;
  uint32_t action, size, operand, unused;
} Event;

static void *read_section(FILE *file) {
  uint32_t bytes;
  if (fread(&bytes, sizeof bytes, 1, file) != 1) exit(1);
  void *section = malloc(bytes + 1);
  if (fread(section, 1, bytes, file) != bytes) exit(1);
  return section;
}

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL) return 2;
  const uint32_t *entry = read_section(file);
  const Edge *edges = read_section(file);
  const uint32_t *issue_cycles = read_section(file);
  const uint8_t *bits = read_section(file);
  const uint32_t *target = read_section(file);
  const Event *event = read_section(file);
  static uint32_t stack[MAX_DEPTH];
  uint32_t *top = stack, check = 0;
  uint64_t bit = 0, instructions = 0, cycles = 0, next_event = event->instruction;

  clock_t start = clock();
  for (const Edge *edge = edges + *entry;;) {
    if (next_event < instructions + edge->instructions) {
      const uint32_t *issue = issue_cycles + edge->first_op - instructions;
      for (; next_event < instructions + edge->instructions && event->action != ESCAPE; next_event = (++event)->instruction) {
        cycles += event->size;
        check += cycles + issue[next_event];
      }
      if (next_event < instructions + edge->instructions) {
        cycles += issue[next_event] + 1;
        instructions = next_event + 1;
        top -= event->size;
        edge = edges + event->operand;
        next_event = (++event)->instruction;
        continue;
      }
    }
    instructions += edge->instructions;
    cycles += edge->cycles;
    if (edge->kind == BRANCH) {
      unsigned taken = bits[bit >> 3] >> (bit & 7) & 1;
      bit++;
      cycles += edge->branch_cycles[taken];
      edge = edges + edge->next[taken];
    } else if (edge->kind == CALL) {
      *top++ = edge->next[1];
      edge = edges + edge->next[0];
    } else if (edge->kind == FUNCTION_END) {
      edge = edges + *--top;
    } else if (edge->kind == INDIRECT) {
      edge = edges + *target++;
    } else if (edge->kind == END) {
      break;
    } else {
      edge = edges + edge->next[0];
    }
  }
  printf("{\"cycles\":%llu,\"check\":%u,\"seconds\":%f}\n", (unsigned long long)cycles, check,
         (double)(clock() - start) / CLOCKS_PER_SEC);
  return 0;
}
