#include "receiver.h"

#include "../map/camera.h"

#define NO_NUMBER INT32_MIN
#define DAYS_BEFORE_2000 10957
#define HIGHEST_DM 200000

enum { RMC_KNOTS = 7, RMC_DATE = 9, GGA_HEIGHT = 9 };

SNAV_PRIVATE bool is_on_earth(const snav_position *position) {
    return position->lat >= -POLE && position->lat <= POLE && position->lon >= -HALF_TURN &&
           position->lon <= HALF_TURN;
}

SNAV_PRIVATE int take_reading(receiver *from, const snav_reading *reading) {
    if (reading && (!is_on_earth(&reading->fix.position) ||
                    (reading->fix.has_heading && reading->fix.heading >= 360)))
        return SNAV_BAD_CALL;
    from->has_spoken = true;
    if (reading) {
        from->reading = *reading;
        from->reading.has_height = reading->has_height && reading->height_dm >= -HIGHEST_DM &&
                                   reading->height_dm <= HIGHEST_DM;
        from->has_new_fix = true;
    }
    return SNAV_OK;
}

/* The number in a field of the sentence, in tenths, or NO_NUMBER. */
static int32_t tenths_in_field(const char *at, const char *end, uint32_t field) {
    for (; field && at < end; at++)
        field -= *at == ',';
    const bool is_negative = at < end && *at == '-';
    const char *first = at += is_negative;
    int32_t tenths = 0;
    for (; at < end && *at >= '0' && *at <= '9' && at - first < 7; at++)
        tenths = 10 * (tenths + *at - '0');
    if (at == first)
        return NO_NUMBER;
    if (end - at > 1 && *at == '.' && at[1] >= '0' && at[1] <= '9')
        tenths += at[1] - '0';
    return is_negative ? -tenths : tenths;
}

/* Of the midnight that begins DDMMYY, or 0 if that is no date from 2000 to 2079. A receiver that
 * has not heard the date yet gives one in 1980. */
static uint32_t seconds_to_date(uint32_t date) {
    static const uint16_t days_before[12] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    const uint32_t day = quotient(date, 10000), day_and_month = quotient(date, 100);
    const uint32_t month = day_and_month - 100 * day, year = date - 100 * day_and_month;
    if (day - 1 >= 31 || month - 1 >= 12 || year >= 80)
        return 0;
    const uint32_t leap_days = (year + 3 + (month > 2)) >> 2;
    return (DAYS_BEFORE_2000 + 365 * year + leap_days + days_before[month - 1] + day - 1) * 86400;
}

/* The core reads only the fix. This takes the date, the speed and the height of a sound sentence.
 */
static void read_details(receiver *from, uint32_t length) {
    const char *line = from->line, *end = line + length;
    snav_reading *moment = &from->moment;
    if (line[1] == 'P') /* a maker's own */
        return;
    if (line[3] == 'R' && line[4] == 'M' && line[5] == 'C') {
        const int32_t knots = tenths_in_field(line, end, RMC_KNOTS);
        const int32_t date = tenths_in_field(line, end, RMC_DATE);
        const uint32_t midnight = date < 0 ? 0 : seconds_to_date(quotient((uint32_t)date, 10));
        moment->has_speed = knots >= 0 && knots < 10000;
        moment->speed_cm_s = (uint16_t)(moment->has_speed ? knots * 1317 >> 8 : 0);
        if (midnight && from->nmea.time_ms != SNAV_NO_TIME)
            moment->time_s = midnight + quotient(from->nmea.time_ms, 1000);
    } else if (line[3] == 'G' &&
               (line[4] == 'G' ? line[5] == 'A' : line[4] == 'N' && line[5] == 'S')) {
        moment->height_dm = tenths_in_field(line, end, GGA_HEIGHT);
        moment->has_height = moment->height_dm != NO_NUMBER;
    }
}

SNAV_PRIVATE int take_byte(receiver *from, uint8_t byte) {
    if (byte == '$')
        from->length = 0;
    if (byte != '\r' && byte != '\n') {
        if ((from->length || byte == '$') && from->length < LONGEST_SENTENCE)
            from->line[from->length++] = (char)byte;
        return SNAV_BUSY;
    }
    const uint32_t length = from->length, moments = from->nmea.moments;
    from->length = 0;
    /* At the wrong rate, noise can look like a sentence, but hardly like one with a checksum. */
    const bool has_checksum = length > 6 && from->line[length - 3] == '*';
    snav_fix fix;
    const int result =
        length ? snav_nmea_read(&from->nmea, from->line, length, &fix) : SNAV_NMEA_DAMAGED;
    if (result == SNAV_NMEA_DAMAGED || (result == SNAV_NMEA_OTHER && !has_checksum))
        return SNAV_BUSY;
    if (from->nmea.moments != moments)
        memset(&from->moment, 0, sizeof from->moment);
    read_details(from, length);
    if (result != SNAV_NMEA_FIX)
        return take_reading(from, NULL);
    from->moment.fix = fix;
    return take_reading(from, &from->moment);
}
