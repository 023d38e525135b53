/* Fixes as they come in: from a receiver's bytes, or ready made. */
#ifndef NAVIGATOR_RECEIVER_H
#define NAVIGATOR_RECEIVER_H

#include "../private.h"

#define LONGEST_SENTENCE 120

typedef struct receiver {
    snav_nmea nmea;
    snav_reading moment; /* what the sentences of this moment have said beside its fix */
    snav_reading reading;
    bool has_spoken; /* these two since the navigator last looked */
    bool has_new_fix;
    uint8_t length;
    char line[LONGEST_SENTENCE];
} receiver;

SNAV_PRIVATE bool is_on_earth(const snav_position *position);

/* As snav_navigator_read. */
SNAV_PRIVATE int take_reading(receiver *from, const snav_reading *reading);

/* As snav_navigator_receive. */
SNAV_PRIVATE int take_byte(receiver *from, uint8_t byte);

#endif
