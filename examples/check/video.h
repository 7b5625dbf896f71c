/* The header of a small library. */
#include <stdint.h>

typedef struct surface surface;

typedef struct rect {
  int x, y;
  int width, height;
} rect;

#define VIDEO_FILE_MODE 0644

surface *video_open(const char *title, rect area);
int video_update(surface *s, const void *pixels, int pitch);
int64_t video_frames(const surface *s);
void video_close(surface *s);
