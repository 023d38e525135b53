/* Fuzzes the NMEA reader with a stream of lines, and checks each fix against the C library's
 * reading of the same text. A line that ends in `#` gets a true checksum in its place. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"

#define CALLS_A_BYTE 16

static uint8_t checksum_of(const char *line, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 1; i < size; i++)
        sum ^= (uint8_t)line[i];
    return sum;
}

static const char *field_of(const char *sentence, int number) {
    while (number--) {
        sentence = strchr(sentence, ',');
        REQUIRE(sentence++);
    }
    return sentence;
}

static void check_angle(const char *sentence, int field, char negative, int32_t angle) {
    /* Cutting the text keeps rounding from turning 59.99... minutes into 60. */
    char digits[14];
    snprintf(digits, sizeof digits, "%s", field_of(sentence, field));
    double number = strtod(digits, NULL);
    double degrees = floor(number / 100) + fmod(number, 100) / 60;
    if (*field_of(sentence, field + 1) == negative)
        degrees = -degrees;
    REQUIRE(fabs(degrees * 1e6 - angle) < 1);
}

static void check_fix(const char *line, size_t size, const snav_fix *fix) {
    char *sentence = strndup(line, size);
    size_t end = strcspn(sentence, "*\r\n");
    if (sentence[end] == '*') {
        char digits[3] = {sentence[end + 1], sentence[end + 2]};
        REQUIRE(strtoul(digits, NULL, 16) == checksum_of(sentence, end));
    }
    int latitude = !strncmp(sentence + 3, "RMC", 3) ? 3 : !strncmp(sentence + 3, "GLL", 3) ? 1 : 2;
    check_angle(sentence, latitude, 'S', fix->position.lat);
    check_angle(sentence, latitude + 2, 'W', fix->position.lon);
    REQUIRE(rig_on_earth(fix->position) && fix->heading < 360);
    /* Another sentence has the course of its moment's RMC. */
    if (fix->has_heading && latitude == 3)
        REQUIRE(fabs(remainder(strtod(field_of(sentence, 8), NULL) - fix->heading, 360)) <= 0.5);
    free(sentence);
}

static void read_line(snav_nmea *reader, const uint8_t *text, size_t size) {
    bool wants_checksum = size && text[size - 1] == '#';
    /* A copy of the exact size, so that reading one byte too far is seen. */
    char *line = malloc(size + 2 * wants_checksum);
    memcpy(line, text, size);
    if (wants_checksum) {
        char ending[4];
        snprintf(ending, sizeof ending, "*%02X", checksum_of(line, size - 1));
        memcpy(line + size - 1, ending, 3);
        size += 2;
    }
    const snav_fix untouched = {{1, 2}, 3, 4, {5}};
    snav_fix fix = untouched;
    rig_allow(CALLS_A_BYTE * (size + 16));
    int result = snav_nmea_read(reader, line, (uint32_t)size, &fix);
    REQUIRE(result >= SNAV_NMEA_FIX && result <= SNAV_NMEA_DAMAGED);
    if (result == SNAV_NMEA_FIX)
        check_fix(line, size, &fix);
    else
        REQUIRE(!memcmp(&fix, &untouched, sizeof fix));
    free(line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    snav_nmea reader = {0};
    rig_watch();
    while (size) {
        /* Tabs part the lines, so that a line may hold a line feed or end without one. */
        size_t length = 0;
        while (length < size && data[length] != '\t')
            length++;
        read_line(&reader, data, length);
        length += length < size;
        data += length;
        size -= length;
    }
    return 0;
}
