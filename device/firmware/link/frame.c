#include "frame.h"

#include "bytes.h"
#include "crc32.h"

/* These four are escaped inside a frame, so that each means the same in every state, and one
 * damaged frame or line never swallows the next. */
enum { START = 0xC0, END = 0xC1, ESCAPE = 0xDB, LINE_START = '$' };
#define ESCAPE_FLIP 0x20

enum { BETWEEN, IN_FRAME, AFTER_ESCAPE, TOO_LONG, IN_LINE };

static int is_whole(const uint8_t *frame, uint32_t size) {
    if (size < FRAME_PAYLOAD + FRAME_CRC_BYTES)
        return 0;
    size -= FRAME_CRC_BYTES;
    return load_le(frame + FRAME_LENGTH, 2) == size - FRAME_PAYLOAD &&
           load_le(frame + size, FRAME_CRC_BYTES) == crc32_extend(0, frame, size);
}

static frame_event parse_line(frame_parser *parser, uint8_t byte) {
    if (byte >= ' ' && byte <= '~' && parser->size + 1 < parser->capacity) {
        parser->buffer[parser->size++] = byte;
        return FRAME_NOTHING;
    }
    parser->state = BETWEEN;
    parser->buffer[parser->size] = 0;
    return byte == '\r' || byte == '\n' ? FRAME_LINE : FRAME_NOTHING;
}

frame_event frame_parse(frame_parser *parser, uint8_t byte) {
    const uint8_t state = parser->state;
    if (byte == START) {
        parser->state = IN_FRAME;
        parser->size = 0;
    } else if (byte == END) {
        parser->state = BETWEEN;
        return state == IN_FRAME && is_whole(parser->buffer, parser->size) ? FRAME_WHOLE
                                                                           : FRAME_DAMAGED;
    } else if (byte == LINE_START) {
        parser->state = IN_LINE;
        parser->size = 0;
        return parse_line(parser, byte);
    } else if (state == IN_LINE) {
        return parse_line(parser, byte);
    } else if (state == IN_FRAME && byte == ESCAPE) {
        parser->state = AFTER_ESCAPE;
    } else if (state != BETWEEN) {
        if (parser->size == parser->capacity) {
            parser->state = TOO_LONG;
        } else {
            parser->buffer[parser->size++] = state == AFTER_ESCAPE ? byte ^ ESCAPE_FLIP : byte;
            parser->state = IN_FRAME;
        }
    }
    return FRAME_NOTHING;
}

static void send_escaped(const uint8_t *bytes, uint32_t size, void (*write)(uint8_t byte)) {
    while (size--) {
        uint8_t byte = *bytes++;
        if (byte == START || byte == END || byte == ESCAPE || byte == LINE_START) {
            write(ESCAPE);
            byte ^= ESCAPE_FLIP;
        }
        write(byte);
    }
}

void frame_send(const uint8_t *frame, void (*write)(uint8_t byte)) {
    const uint32_t size = FRAME_PAYLOAD + load_le(frame + FRAME_LENGTH, 2);
    uint8_t crc[FRAME_CRC_BYTES];
    store_le(crc, crc32_extend(0, frame, size), sizeof crc);
    write(START);
    send_escaped(frame, size, write);
    send_escaped(crc, sizeof crc, write);
    write(END);
}
