/* From a receiver's bytes to the next turn in English: all that a device without a map screen
 * needs.
 *
 *     snav_prompter_open -> snav_prompter_go, then for ever:
 *         snav_prompter_receive for each byte; if snav_prompter_work, show `text`
 *
 * It uses only the public API, and snprintf. */
#ifndef SCOPENAV_PROMPTER_H
#define SCOPENAV_PROMPTER_H

#include <stdbool.h>

#include "scopenav.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct snav_prompter {
    char text[SNAV_NAME_BYTES + 64]; /* UTF-8, as in "In 120 m, turn left: Mill Lane" */
    snav_progress progress;          /* while `status` is SNAV_OK */
    int status;   /* SNAV_OK; SNAV_BUSY without a destination or a fix; or what failed */
    bool is_busy; /* a fix awaits more snav_prompter_work */
    snav *engine; /* NULL if the map did not open */
    /* The rest is its own. */
    snav_nmea reader;
    bool has_destination;
    bool has_news;
    uint8_t length;
    char sentence[128];
} snav_prompter;

/* These two return a snav_status, which `text` then explains. The route starts at the first fix. */
int snav_prompter_open(snav_prompter *prompter, const snav_config *config);
int snav_prompter_go(snav_prompter *prompter, const snav_position *destination);

/* Takes one byte of NMEA. */
void snav_prompter_receive(snav_prompter *prompter, uint8_t byte);

/* Does one short step. Returns whether there is a `text` to show: one for each fix. */
bool snav_prompter_work(snav_prompter *prompter);

#ifdef __cplusplus
}
#endif

#endif
