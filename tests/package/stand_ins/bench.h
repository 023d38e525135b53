/* What the stand-ins share: a clock, a receiver that plays track.nmea, and the folder card/. */
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fputs(#condition "\n", stderr), exit(3)))

static unsigned long bench_ms;

/* Sends a byte a millisecond, as at 9600 baud, and pauses after each second's two sentences.
 * Returns -1 while there is none, and ends the program some time after the last. */
static int bench_receive(void) {
    static FILE *track;
    static unsigned long due_ms, sentences;
    if (!track)
        REQUIRE(track = fopen("track.nmea", "rb"));
    if (bench_ms < due_ms)
        return -1;
    const int byte = getc(track);
    if (byte == EOF && bench_ms > due_ms + 2000)
        exit(0);
    due_ms += byte != EOF;
    if (byte == '\n' && ++sentences % 2 == 0)
        due_ms = sentences * 500;
    return byte == EOF ? -1 : byte;
}

static const char *bench_on_card(const char *path) {
    static char whole[256];
    REQUIRE(path[0] == '/');
    snprintf(whole, sizeof whole, "card%s", path);
    return whole;
}
