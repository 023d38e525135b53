#include "scopenav_prompter.h"

#include <stdio.h>
#include <string.h>

#define WORK_PER_STEP 50

static const char *const MANOEUVRES[] = {
    [SNAV_DEPART] = "set off",
    [SNAV_ARRIVE] = "arrive",
    [SNAV_VIA] = "reach the stop",
    [SNAV_STRAIGHT] = "go straight on",
    [SNAV_SLIGHT_LEFT] = "turn slight left",
    [SNAV_LEFT] = "turn left",
    [SNAV_SHARP_LEFT] = "turn sharp left",
    [SNAV_SLIGHT_RIGHT] = "turn slight right",
    [SNAV_RIGHT] = "turn right",
    [SNAV_SHARP_RIGHT] = "turn sharp right",
    [SNAV_U_TURN] = "turn back",
    [SNAV_KEEP_LEFT] = "keep left",
    [SNAV_KEEP_RIGHT] = "keep right",
    [SNAV_RAMP_LEFT] = "take the ramp on the left",
    [SNAV_RAMP_RIGHT] = "take the ramp on the right",
    [SNAV_MERGE] = "merge",
    [SNAV_ROUNDABOUT] = "enter the roundabout",
    [SNAV_BOARD_FERRY] = "go aboard",
    [SNAV_LEAVE_FERRY] = "disembark",
};

static const char *explained(int status) {
    switch (status) {
    case SNAV_BUSY:
        return "Waiting for a fix";
    case SNAV_NO_ROUTE:
    case SNAV_COST_OVERFLOW:
        return "There is no route";
    case SNAV_OUT_OF_MEMORY:
        return "There is too little RAM";
    case SNAV_NO_ROAD_NEARBY:
        return "No road is near here, or near the destination";
    case SNAV_IO_ERROR:
        return "The map cannot be read";
    case SNAV_NOT_AN_IMAGE:
        return "The file is not a map";
    case SNAV_NEWER_FORMAT:
        return "The map is too new for this library";
    case SNAV_BAD_CALL:
        return "The destination is not a position in microdegrees";
    default:
        return "The map is damaged";
    }
}

static void say(snav_prompter *prompter, int status, const char *text) {
    snprintf(prompter->text, sizeof prompter->text, "%s", text);
    prompter->status = status;
    prompter->has_news = true;
}

static void say_turn(snav_prompter *prompter) {
    const snav_point *next = &prompter->progress.next;
    char name[SNAV_NAME_BYTES], action[32];
    if (!next->name || snav_name(prompter->engine, next->name, name, sizeof name) < 0)
        name[0] = 0;
    /* A name must not drive the terminal that shows it. */
    for (char *at = name; *at; at++) {
        if ((uint8_t)*at == 0xC2 && ((uint8_t)at[1] & 0xE0) == 0x80)
            at[0] = at[1] = '?';
        if ((uint8_t)*at < ' ' || *at == 0x7F)
            *at = '?';
    }
    const bool is_known = next->manoeuvre < sizeof MANOEUVRES / sizeof *MANOEUVRES;
    const char *words = is_known ? MANOEUVRES[next->manoeuvre] : NULL;
    if (next->manoeuvre == SNAV_ROUNDABOUT && next->exit)
        snprintf(action, sizeof action, "take roundabout exit %u", (unsigned)next->exit);
    else
        snprintf(action, sizeof action, "%s", words ? words : "go on");
    snprintf(prompter->text, sizeof prompter->text, "In %lu m, %s%s%s",
             (unsigned long)(prompter->progress.to_next_dm / 10), action, *name ? ": " : "", name);
    prompter->status = SNAV_OK;
    prompter->has_news = true;
}

int snav_prompter_open(snav_prompter *prompter, const snav_config *config) {
    memset(prompter, 0, sizeof *prompter);
    const int status = snav_open(&prompter->engine, config);
    if (status == SNAV_OK) {
        say(prompter, SNAV_BUSY, "No destination");
    } else {
        prompter->engine = NULL;
        say(prompter, status, explained(status));
    }
    return status;
}

int snav_prompter_go(snav_prompter *prompter, const snav_position *destination) {
    if (!prompter->engine)
        return prompter->status ? prompter->status : SNAV_BAD_CALL;
    const snav_request request = {.to = *destination, .flags = SNAV_FROM_FIX | SNAV_INSTRUCTIONS};
    const int status = snav_route(prompter->engine, &request);
    const int state = status == SNAV_OK ? SNAV_BUSY : status;
    prompter->has_destination = status == SNAV_OK;
    prompter->is_busy = false;
    say(prompter, state, explained(state));
    return status;
}

static void take_sentence(snav_prompter *prompter) {
    snav_fix fix;
    const int result =
        snav_nmea_read(&prompter->reader, prompter->sentence, prompter->length, &fix);
    if (!prompter->has_destination)
        return;
    if (result == SNAV_NMEA_FIX)
        prompter->is_busy = snav_feed(prompter->engine, &fix) == SNAV_OK;
    else if (result == SNAV_NMEA_NO_FIX && prompter->status != SNAV_BUSY)
        say(prompter, SNAV_BUSY, explained(SNAV_BUSY));
}

void snav_prompter_receive(snav_prompter *prompter, uint8_t byte) {
    if (byte == '$' || byte == '\r' || byte == '\n') {
        if (prompter->length)
            take_sentence(prompter);
        prompter->length = 0;
    }
    if (byte == '$' || (prompter->length && prompter->length < sizeof prompter->sentence))
        prompter->sentence[prompter->length++] = (char)byte;
}

bool snav_prompter_work(snav_prompter *prompter) {
    if (prompter->is_busy) {
        const int status = snav_follow(prompter->engine, WORK_PER_STEP, &prompter->progress);
        prompter->is_busy = status == SNAV_BUSY;
        if (status < 0)
            say(prompter, status, explained(status));
        else if (status == SNAV_OK && prompter->progress.state == SNAV_ON_ROUTE)
            say_turn(prompter);
        else if (status == SNAV_OK)
            say(prompter, SNAV_OK,
                prompter->progress.state == SNAV_ARRIVED ? "You have arrived" : "Off the route");
    }
    const bool had_news = prompter->has_news;
    prompter->has_news = false;
    return had_news;
}
