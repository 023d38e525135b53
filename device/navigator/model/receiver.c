#include "receiver.h"

#include "../map/camera.h"

SNAV_PRIVATE bool is_on_earth(const snav_position *position) {
    return position->lat >= -POLE && position->lat <= POLE && position->lon >= -HALF_TURN &&
           position->lon <= HALF_TURN;
}

SNAV_PRIVATE int take_fix(receiver *from, const snav_fix *fix) {
    if (fix && (!is_on_earth(&fix->position) || (fix->has_heading && fix->heading >= 360)))
        return SNAV_BAD_CALL;
    from->has_spoken = true;
    if (fix) {
        from->fix = *fix;
        from->has_new_fix = true;
    }
    return SNAV_OK;
}

SNAV_PRIVATE int take_byte(receiver *from, uint8_t byte) {
    if (byte == '$')
        from->length = 0;
    if (byte != '\r' && byte != '\n') {
        if ((from->length || byte == '$') && from->length < LONGEST_SENTENCE)
            from->line[from->length++] = (char)byte;
        return SNAV_BUSY;
    }
    const uint32_t length = from->length;
    from->length = 0;
    /* At the wrong rate, noise can look like a sentence, but hardly like one with a checksum. */
    const bool has_checksum = length > 6 && from->line[length - 3] == '*';
    snav_fix fix;
    const int result =
        length ? snav_nmea_read(&from->nmea, from->line, length, &fix) : SNAV_NMEA_DAMAGED;
    if (result == SNAV_NMEA_DAMAGED || (result == SNAV_NMEA_OTHER && !has_checksum))
        return SNAV_BUSY;
    return take_fix(from, result == SNAV_NMEA_FIX ? &fix : NULL);
}
