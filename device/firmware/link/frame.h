/* Frames and `$` lines on one byte stream (docs/protocol.md). Nothing here knows of a board. */
#ifndef FRAME_H
#define FRAME_H

#include <stdint.h>

/* Offsets into a frame, once its escapes are undone. */
enum {
    FRAME_COMMAND = 0,
    FRAME_VERSION = 1, /* in a request */
    FRAME_STATUS = 1,  /* in a reply */
    FRAME_SEQUENCE = 2,
    FRAME_LENGTH = 4,
    FRAME_PAYLOAD = 6
};
#define FRAME_CRC_BYTES 4

typedef enum frame_event {
    FRAME_NOTHING,
    FRAME_WHOLE,   /* `buffer` holds `size` bytes: header, payload and checksum */
    FRAME_DAMAGED, /* a frame has ended without its start, its length or its checksum */
    FRAME_LINE     /* `buffer` holds `size` printable characters from the `$` on, then a zero */
} frame_event;

/* Set `buffer` and `capacity`, which is at least 2, and zero the rest. */
typedef struct frame_parser {
    uint8_t *buffer;
    uint32_t capacity;
    uint32_t size;
    uint8_t state;
} frame_parser;

/* Takes one received byte. What the event speaks of stays in the buffer until the next call. */
frame_event frame_parse(frame_parser *parser, uint8_t byte);

/* Sends a header and the payload that follows it, whose length the header gives. */
void frame_send(const uint8_t *frame, void (*write)(uint8_t byte));

#endif
