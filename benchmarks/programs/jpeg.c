/* A baseline 4:2:0 JPEG encoder, run on a generated picture. Usage: jpeg [WIDTH HEIGHT [OUT.jpg]]
 * Its stages are those of a hardware pipeline: read, convert colour, downsample, split into blocks, transform,
 * quantise, find runs, and emit codes. With -DTHREADS each stage is a THREAD scope.
 * The Huffman tables are simple ones of its own, written into the file. */
#include <stdio.h>
#include <stdlib.h>

#ifdef THREADS
#include "tracebus.h"
#else
#define THREAD(name)
#endif

enum { MCU = 16, BLOCK = 8, COEFFICIENTS = 64, BLOCKS_PER_MCU = 6, END_OF_BLOCK = 0x00, SIXTEEN_ZEROS = 0xf0 };

typedef struct {
  unsigned short code[256];
  unsigned char bits[256], symbols[256], counts[16];
  int size;
} Huffman;

typedef struct {
  unsigned char symbol;
  short value;
} Token;

static Huffman dc_table, ac_table;
static unsigned char zigzag[COEFFICIENTS], steps[COEFFICIENTS];
static int reciprocals[COEFFICIENTS];

static FILE *output;
static unsigned output_bytes, checksum, pending, pending_bits;

static void put_byte(unsigned byte) {
  output_bytes++;
  checksum = checksum * 31 + byte;
  if (output != NULL) putc(byte, output);
}

static void put_word(unsigned word) {
  put_byte(word >> 8);
  put_byte(word & 255);
}

static void put_bits(unsigned value, int bits) {
  pending = pending << bits | (value & ((1u << bits) - 1));
  for (pending_bits += bits; pending_bits >= 8; pending_bits -= 8) {
    unsigned byte = pending >> (pending_bits - 8) & 255;
    put_byte(byte);
    if (byte == 255) put_byte(0);
  }
}

static int ac_code_bits(int symbol) {
  int run = symbol >> 4, size = symbol & 15;
  if (symbol == END_OF_BLOCK) return 3;
  if ((size == 0 && symbol != SIXTEEN_ZEROS) || size > 10) return 0;
  return run + size + 2 < 12 ? run + size + 2 : 12;
}

static int dc_code_bits(int symbol) { return symbol < 12 ? 4 : 0; }

static void build_huffman(Huffman *table, int (*code_bits)(int)) {
  unsigned code = 0;
  for (int symbol = 0; symbol < 256; symbol++) table->bits[symbol] = code_bits(symbol);
  for (int bits = 1; bits <= 12; bits++, code <<= 1)
    for (int symbol = 0; symbol < 256; symbol++) {
      if (table->bits[symbol] != bits) continue;
      table->code[symbol] = code++;
      table->counts[bits - 1]++;
      table->symbols[table->size++] = symbol;
    }
}

static void build_tables(void) {
  int next = 0;
  for (int diagonal = 0; diagonal < 2 * BLOCK - 1; diagonal++)
    for (int step = 0; step <= diagonal; step++) {
      int row = diagonal % 2 ? step : diagonal - step, column = diagonal - row;
      if (row >= BLOCK || column >= BLOCK) continue;
      steps[next] = 8 + 3 * diagonal;
      reciprocals[next] = 65536 / steps[next];
      zigzag[next++] = row * BLOCK + column;
    }
  build_huffman(&dc_table, dc_code_bits);
  build_huffman(&ac_table, ac_code_bits);
}

static void put_huffman(const Huffman *table, int kind) {
  put_word(0xffc4);
  put_word(19 + table->size);
  put_byte(kind);
  for (int at = 0; at < 16; at++) put_byte(table->counts[at]);
  for (int at = 0; at < table->size; at++) put_byte(table->symbols[at]);
}

static void put_headers(int width, int height) {
  static const unsigned char components[] = {3, 1, 0x22, 0, 2, 0x11, 0, 3, 0x11, 0};
  static const unsigned char scan[] = {0xff, 0xda, 0, 12, 3, 1, 0, 2, 0, 3, 0, 0, 63, 0};
  put_word(0xffd8);
  put_word(0xffdb);
  put_word(3 + COEFFICIENTS);
  put_byte(0);
  for (int at = 0; at < COEFFICIENTS; at++) put_byte(steps[at]);
  put_word(0xffc0);
  put_word(17);
  put_byte(8);
  put_word(height);
  put_word(width);
  for (unsigned at = 0; at < sizeof components; at++) put_byte(components[at]);
  put_huffman(&dc_table, 0x00);
  put_huffman(&ac_table, 0x10);
  for (unsigned at = 0; at < sizeof scan; at++) put_byte(scan[at]);
}

/* Rings over two gradients. */
static void read_pixels(int left, int top, unsigned char rgb[MCU * MCU][3]) {
  for (int y = top; y < top + MCU; y++)
    for (int x = left; x < left + MCU; x++, rgb++) {
      (*rgb)[0] = 2 * x;
      (*rgb)[1] = (x * x + y * y) >> 5;
      (*rgb)[2] = 3 * y;
    }
}

static void convert_colour(unsigned char rgb[MCU * MCU][3], signed char *luma, signed char chroma[2][MCU * MCU]) {
  for (int at = 0; at < MCU * MCU; at++) {
    int r = rgb[at][0], g = rgb[at][1], b = rgb[at][2];
    luma[at] = ((19595 * r + 38470 * g + 7471 * b) >> 16) - 128;
    chroma[0][at] = (-11059 * r - 21709 * g + 32768 * b) >> 16;
    chroma[1][at] = (32768 * r - 27439 * g - 5329 * b) >> 16;
  }
}

static void downsample(const signed char *full, signed char *half) {
  for (int y = 0; y < BLOCK; y++)
    for (int x = 0; x < BLOCK; x++) {
      const signed char *corner = full + 2 * y * MCU + 2 * x;
      *half++ = (corner[0] + corner[1] + corner[MCU] + corner[MCU + 1] + 2) >> 2;
    }
}

static void cut_block(const signed char *from, int stride, signed char *block) {
  for (int y = 0; y < BLOCK; y++)
    for (int x = 0; x < BLOCK; x++) *block++ = from[y * stride + x];
}

/* One 8-point DCT, split into its even and odd halves. Ck is cos(k pi / 16) / 2, scaled by 2^13. */
static void dct_line(int *line, int stride, int shift) {
  enum { C1 = 4017, C2 = 3784, C3 = 3406, C4 = 2896, C5 = 2276, C6 = 1567, C7 = 799 };
  int sum[4], difference[4], half = 1 << (shift - 1);
  for (int at = 0; at < 4; at++) {
    sum[at] = line[at * stride] + line[(7 - at) * stride];
    difference[at] = line[at * stride] - line[(7 - at) * stride];
  }
  int outer = sum[0] - sum[3], inner = sum[1] - sum[2], *d = difference;
  line[0 * stride] = (C4 * (sum[0] + sum[1] + sum[2] + sum[3]) + half) >> shift;
  line[4 * stride] = (C4 * (sum[0] - sum[1] - sum[2] + sum[3]) + half) >> shift;
  line[2 * stride] = (C2 * outer + C6 * inner + half) >> shift;
  line[6 * stride] = (C6 * outer - C2 * inner + half) >> shift;
  line[1 * stride] = (C1 * d[0] + C3 * d[1] + C5 * d[2] + C7 * d[3] + half) >> shift;
  line[3 * stride] = (C3 * d[0] - C7 * d[1] - C1 * d[2] - C5 * d[3] + half) >> shift;
  line[5 * stride] = (C5 * d[0] - C1 * d[1] + C7 * d[2] + C3 * d[3] + half) >> shift;
  line[7 * stride] = (C7 * d[0] - C5 * d[1] + C3 * d[2] - C1 * d[3] + half) >> shift;
}

static void transform(const signed char *block, int *coefficients) {
  for (int at = 0; at < COEFFICIENTS; at++) coefficients[at] = block[at];
  for (int row = 0; row < BLOCK; row++) dct_line(coefficients + row * BLOCK, 1, 11);
  for (int column = 0; column < BLOCK; column++) dct_line(coefficients + column, BLOCK, 15);
}

static void quantise(const int *coefficients, short *levels) {
  for (int at = 0; at < COEFFICIENTS; at++) {
    int value = coefficients[zigzag[at]], level = (abs(value) * reciprocals[at] + 32768) >> 16;
    levels[at] = value < 0 ? -level : level;
  }
}

static Token make_token(int run, int value) {
  int size = 0;
  while (abs(value) >> size) size++;
  return (Token){run << 4 | size, value < 0 ? value - 1 : value};
}

static int find_runs(const short *levels, int component, Token *tokens) {
  static int previous_dc[3];
  int count = 0, run = 0;
  tokens[count++] = make_token(0, levels[0] - previous_dc[component]);
  previous_dc[component] = levels[0];
  for (int at = 1; at < COEFFICIENTS; at++) {
    if (levels[at] == 0) {
      run++;
      continue;
    }
    for (; run >= 16; run -= 16) tokens[count++] = (Token){SIXTEEN_ZEROS, 0};
    tokens[count++] = make_token(run, levels[at]);
    run = 0;
  }
  if (run > 0) tokens[count++] = (Token){END_OF_BLOCK, 0};
  return count;
}

static void emit_codes(const Token *tokens, int count) {
  for (int at = 0; at < count; at++) {
    const Huffman *table = at == 0 ? &dc_table : &ac_table;
    put_bits(table->code[tokens[at].symbol], table->bits[tokens[at].symbol]);
    put_bits(tokens[at].value, tokens[at].symbol & 15);
  }
}

static void encode_mcu(int left, int top) {
  static unsigned char rgb[MCU * MCU][3];
  static signed char luma[MCU * MCU], chroma[2][MCU * MCU], small_chroma[2][COEFFICIENTS], block[COEFFICIENTS];
  static int coefficients[COEFFICIENTS], token_count;
  static short levels[COEFFICIENTS];
  static Token tokens[COEFFICIENTS];

  read_pixels(left, top, rgb);
  THREAD(rgb) { convert_colour(rgb, luma, chroma); }
  THREAD(downsample) {
    for (int plane = 0; plane < 2; plane++) downsample(chroma[plane], small_chroma[plane]);
  }
  THREAD(blocks) {
    for (int index = 0; index < BLOCKS_PER_MCU; index++) {
      if (index < 4) cut_block(luma + index / 2 * BLOCK * MCU + index % 2 * BLOCK, MCU, block);
      else cut_block(small_chroma[index - 4], BLOCK, block);
      THREAD(dct) { transform(block, coefficients); }
      THREAD(quantise) { quantise(coefficients, levels); }
      THREAD(runs) { token_count = find_runs(levels, index < 4 ? 0 : index - 3, tokens); }
      THREAD(huffman) { emit_codes(tokens, token_count); }
    }
  }
}

int main(int argc, char **argv) {
  int width = argc > 2 ? atoi(argv[1]) : 128, height = argc > 2 ? atoi(argv[2]) : 96;
  if (argc > 3 && (output = fopen(argv[3], "wb")) == NULL) {
    perror(argv[3]);
    return 1;
  }
  build_tables();
  put_headers(width, height);
  for (int top = 0; top < height; top += MCU)
    for (int left = 0; left < width; left += MCU) encode_mcu(left, top);
  put_bits(127, 7);
  put_word(0xffd9);
  printf("%d x %d pixels in %u bytes, checksum %08x\n", width, height, output_bytes, checksum);
  return output != NULL && fclose(output) != 0;
}
