/* The results of a search in the core's order, in a time that is linear in their number.
 *
 * The core keeps a few at a time, and scans its postings again for the next few. After the first
 * results, a desktop gathers all that lie within a growing distance, and sorts them. */
#ifndef SCOPENAV_DESKTOP_MANY_RESULTS_H
#define SCOPENAV_DESKTOP_MANY_RESULTS_H

#include "../scopenav.h"

/* Zero it before a search's first result. */
typedef struct desktop_backlog {
    void *items;
    uint32_t count;
    uint32_t room;
    uint32_t next;
    uint32_t bound; /* the rank below which it holds all */
    uint32_t grade;
    uint32_t given; /* results of that grade */
} desktop_backlog;

/* As snav_next_result, but it is busy only now and then. */
int desktop_next_result(snav *engine, snav_search *search, desktop_backlog *backlog,
                        snav_result *result);

void desktop_backlog_free(desktop_backlog *backlog);

#endif
