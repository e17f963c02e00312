/* Encodes a picture with libstb and decodes it again. Needs libstb-dev. Usage: stb png|jpeg [SIDE] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

static unsigned char *encoded;
static int encoded_bytes;

static void append(void *context, void *data, int bytes) {
  (void)context;
  encoded = realloc(encoded, encoded_bytes + bytes);
  memcpy(encoded + encoded_bytes, data, bytes);
  encoded_bytes += bytes;
}

int main(int argc, char **argv) {
  int png = argc > 1 && strcmp(argv[1], "png") == 0, side = argc > 2 ? atoi(argv[2]) : 64;
  int samples = 3 * side * side, width, height, channels;
  unsigned char *picture = malloc(samples);
  for (int at = 0; at < samples; at++) {
    int x = at / 3 % side, y = at / 3 / side;
    picture[at] = at % 3 == 0 ? 2 * x : at % 3 == 1 ? (x * x + y * y) >> 5 : x ^ y;
  }
  if (png) stbi_write_png_to_func(append, NULL, side, side, 3, picture, 3 * side);
  else stbi_write_jpg_to_func(append, NULL, side, side, 3, picture, 85);

  unsigned char *decoded = stbi_load_from_memory(encoded, encoded_bytes, &width, &height, &channels, 3);
  if (decoded == NULL) return 1;
  double error = 0;
  for (int at = 0; at < samples; at++) error += abs(decoded[at] - picture[at]);
  printf("%d x %d in %d bytes, mean error %.4f\n", width, height, encoded_bytes, error / samples);
  return 0;
}
