#include "course_file.h"

#include <string.h>

#include "../atlas/aside.h"
#include "../engine/geometry.h"
#include "../image/checksum.h"
#include "../image/heights.h"

#define COURSE_MAGIC SNAV_TAG('S', 'N', 'C', 'O')
#define COURSE_FORMAT 1u
#define COURSE_HAS_GLYPHS 256u
#define COURSE_PAYLOAD (SNAV_COURSE_BLOCK_BYTES - 4u)
#define MOST_COURSE_BLOCKS 0x1000000u
#define LONGEST_COURSE 0x3FFFFFFFu /* in distance and in duration, so that sums of two fit */
#define RECORD_WORDS 7u            /* of a cue or a waypoint */
#define RECORD_SHIFT 2             /* four in a block */
#define RINGS_AT (4 * RECORD_WORDS << RECORD_SHIFT) /* after a block's cues, one for each */
#define RING_BYTES 3u
#define LINE_ASCENT_WORD 4
#define LINE_HEIGHT_WORD 5
#define LINE_RADII_AT 24u
#define LINE_COUNT_AT 28u
#define LINE_SPAN_SHIFT 3 /* each radius is of eight times the blocks of the one before */

static int load_block(snav_course_file *file, uint32_t number) {
    const uint32_t last = COURSE_PAYLOAD / 4;
    uint32_t *words = file->words;
    if (number == file->loaded)
        return SNAV_OK;
    if (number && number >= file->header.block_count)
        return SNAV_BAD_COURSE;
    file->loaded = SNAV_NOWHERE;
    uint32_t block = file->origin + number;
    if (file->read(file->context, block * SNAV_COURSE_BLOCK_BYTES, words, SNAV_COURSE_BLOCK_BYTES))
        return SNAV_COURSE_UNREAD;
    snav_words_from_image(words, last + 1);
    uint32_t id = number ? file->header.id : words[offsetof(snav_course_header, id) / 4];
    if (snav_checksum(words, last, id + block) != words[last])
        return SNAV_BAD_COURSE;
    file->loaded = number;
    return SNAV_OK;
}

static uint32_t course_byte(const snav_course_file *file, uint32_t at) {
    return file->words[at >> 2] >> 8 * (at & 3) & 0xFF;
}

static uint32_t first_text_block(const snav_course_header *header) {
    return 2 + header->line_blocks + ((header->cue_count - 1) >> RECORD_SHIFT);
}

static int check_course_header(const snav_course_header *header) {
    if (header->magic != COURSE_MAGIC)
        return SNAV_BAD_COURSE;
    if (header->format > COURSE_FORMAT || header->flags >> 16)
        return SNAV_NEWER_FORMAT;
    bool is_sound = header->block_count <= MOST_COURSE_BLOCKS &&
                    header->line_blocks - 1 < header->block_count && header->cue_count >= 2 &&
                    first_text_block(header) <= header->block_count &&
                    header->reverse_block < header->block_count &&
                    header->waypoint_count <= MOST_COURSE_BLOCKS &&
                    (header->distance | header->duration) <= LONGEST_COURSE &&
                    snav_on_earth(&header->start) && snav_on_earth(&header->end) &&
                    snav_on_earth(&header->box.south_west) &&
                    snav_on_earth(&header->box.north_east);
    return is_sound ? SNAV_OK : SNAV_BAD_COURSE;
}

int snav_course_file_open(snav_course_file *file) {
    file->loaded = SNAV_NOWHERE;
    int status = load_block(file, 0);
    memcpy(&file->header, file->words, sizeof file->header);
    if (!status)
        status = check_course_header(&file->header);
    if (status)
        memset(&file->header, 0, sizeof file->header);
    return status;
}

/* Lines, cues and waypoints all begin with these four words. */
static bool take_place(const snav_course_file *file, const uint32_t *words, snav_place *place) {
    const snav_position position = {(int32_t)words[0], (int32_t)words[1]};
    if (!snav_on_earth(&position) || words[2] > file->header.distance ||
        words[3] > file->header.duration)
        return false;
    place->position = position;
    place->distance = words[2];
    place->duration = words[3];
    return true;
}

int snav_line_open(snav_course_file *file, uint32_t block, snav_line *line) {
    int status = load_block(file, 1 + block);
    if (status)
        return status;
    if (!take_place(file, file->words, &line->place))
        return SNAV_BAD_COURSE;
    line->place.ascent = file->words[LINE_ASCENT_WORD] << SNAV_HEIGHT_SHIFT;
    line->height = file->words[LINE_HEIGHT_WORD];
    line->left = (uint8_t)course_byte(file, LINE_COUNT_AT);
    line->at = LINE_COUNT_AT + 1;
    return SNAV_OK;
}

uint32_t snav_line_blocks_within(const snav_course_file *file, uint32_t distance) {
    uint32_t blocks = 0;
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t code = course_byte(file, LINE_RADII_AT + i);
        if ((8 + (code & 7)) << (code >> 3) >= distance)
            break;
        blocks = 1u << LINE_SPAN_SHIFT * i;
    }
    return blocks;
}

static uint32_t without_zigzag(uint32_t number) {
    return number >> 1 ^ (0u - (number & 1));
}

int snav_line_next(snav_course_file *file, uint32_t block, snav_line *line) {
    enum { NORTH, EAST, DISTANCE, DURATION, RISE, NUMBER_COUNT };
    uint32_t steps[NUMBER_COUNT];
    snav_place *place = &line->place;
    uint32_t at = line->at;
    int status = line->left ? load_block(file, 1 + block) : SNAV_END;
    if (status)
        return status;
    for (uint32_t i = 0; i < NUMBER_COUNT; i++) {
        steps[i] = 0;
        for (uint32_t shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
            if (at >= COURSE_PAYLOAD || shift > 31)
                return SNAV_BAD_COURSE;
            byte = course_byte(file, at++);
            steps[i] |= (byte & 0x7F) << shift;
        }
    }
    uint32_t lon = (uint32_t)place->position.lon + without_zigzag(steps[EAST]);
    const uint32_t sums[] = {(uint32_t)place->position.lat + without_zigzag(steps[NORTH]),
                             (uint32_t)snav_wrap((int32_t)lon), place->distance + steps[DISTANCE],
                             place->duration + (steps[DURATION] >> 1)};
    if (steps[DISTANCE] > LONGEST_COURSE || !take_place(file, sums, place))
        return SNAV_BAD_COURSE;
    if (!(steps[RISE] & 1))
        place->ascent += steps[RISE] >> 1 << SNAV_HEIGHT_SHIFT;
    line->height += without_zigzag(steps[RISE]);
    line->is_drawn = steps[DURATION] & 1;
    line->at = (uint8_t)at;
    line->left--;
    return SNAV_OK;
}

static const uint32_t *record_words(const snav_course_file *file, uint32_t index) {
    return file->words + RECORD_WORDS * (index & ((1u << RECORD_SHIFT) - 1));
}

int snav_cue_read(snav_course_file *file, uint32_t index, snav_point *point, snav_ring *ring) {
    const snav_course_header *header = &file->header;
    const uint32_t *words = record_words(file, index);
    snav_place place;
    int status = index < header->cue_count
                     ? load_block(file, 1 + header->line_blocks + (index >> RECORD_SHIFT))
                     : SNAV_BAD_COURSE;
    if (status)
        return status;
    if (!take_place(file, words, &place) || (words[4] & 0xFF) - 1 >= SNAV_LEAVE_FERRY ||
        words[6] >> 17 >= 360)
        return SNAV_BAD_COURSE;
    memset(point, 0, sizeof *point);
    point->position = place.position;
    point->distance_dm = place.distance;
    point->duration_ds = place.duration;
    point->manoeuvre = (uint8_t)words[4];
    point->name = words[4] >> 8;
    point->exit = (uint8_t)words[5];
    point->destination = words[5] >> 8;
    point->exit_number = (uint16_t)words[6];
    point->by_train = words[6] >> 16 & 1;
    point->bearing = (uint16_t)(words[6] >> 17);
    uint32_t at = RINGS_AT + RING_BYTES * (index & ((1u << RECORD_SHIFT) - 1));
    ring->span = (uint16_t)(course_byte(file, at) | course_byte(file, at + 1) << 8);
    ring->turn = (int16_t)(2 * ((int32_t)(course_byte(file, at + 2) ^ 0x80) - 0x80));
    return SNAV_OK;
}

int snav_waypoint_read(snav_course_file *file, uint32_t index, snav_place *place, uint32_t *name) {
    const uint32_t *words = record_words(file, index);
    int status = load_block(file, file->header.first_waypoint_block + (index >> RECORD_SHIFT));
    if (status)
        return status;
    *name = words[4];
    return take_place(file, words, place) ? SNAV_OK : SNAV_BAD_COURSE;
}

int snav_course_text(snav_course_file *file, uint32_t name, char *text, uint32_t size) {
    uint32_t at = name % SNAV_COURSE_BLOCK_BYTES;
    if (!size)
        return SNAV_BAD_CALL;
    text[0] = 0;
    if (!name)
        return 0;
    int status = load_block(file, first_text_block(&file->header) + name / SNAV_COURSE_BLOCK_BYTES);
    if (status)
        return status;
    uint32_t length = at ? course_byte(file, at - 1) : COURSE_PAYLOAD + 1;
    if (at + length > COURSE_PAYLOAD)
        return SNAV_BAD_COURSE;
    if (length >= size)
        for (length = size - 1; length && (course_byte(file, at + length) & 0xC0) == 0x80;)
            length--;
    for (uint32_t i = 0; i < length; i++)
        text[i] = (char)course_byte(file, at + i);
    text[length] = 0;
    return (int)length;
}

/* Their blocks are counted back from the file's end, which both directions share. */
int snav_course_glyphs(snav_course *course, uint32_t offset, void *buffer, uint32_t size) {
    snav_course_file *file = SNAV_STATE_OF(snav_course_file, course);
    uint32_t block = 0;
    if (!(file->header.flags & COURSE_HAS_GLYPHS))
        return SNAV_NOT_IN_IMAGE;
    for (uint8_t *byte = buffer; size--; offset++) {
        while (offset >= COURSE_PAYLOAD) { /* a board cannot divide */
            const uint32_t blocks = (offset - COURSE_PAYLOAD) / SNAV_COURSE_BLOCK_BYTES + 1;
            block += blocks;
            offset -= blocks * COURSE_PAYLOAD;
        }
        const int status = load_block(file, file->header.block_count - 1 - block);
        if (status)
            return status;
        *byte++ = (uint8_t)course_byte(file, offset);
    }
    return SNAV_OK;
}
