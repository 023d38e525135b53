/* The atlas stands apart from the query: neither one's fault concerns the other. */
#ifndef SNAV_ASIDE_H
#define SNAV_ASIDE_H

#include "../engine/engine.h"

/* What a call does before it returns SNAV_BUSY: so many boxes, roads, postings or the like. */
#define SNAV_STEPS_PER_CALL 24u

/* The caller's struct, as the private one that it has room for. */
#define SNAV_STATE_OF(type, public) ((type *)(void *)(public)->state)

static inline int32_t snav_set_query_aside(snav *engine) {
    int32_t query_fault = engine->fault;
    engine->fault = SNAV_OK;
    return query_fault;
}

/* Returns any fault since the query was set aside, or else `status`. */
static inline int snav_resume_query(snav *engine, int32_t query_fault, int status) {
    if (engine->fault)
        status = engine->fault;
    engine->fault = SNAV_OK;
    if (query_fault)
        snav_fail(engine, query_fault);
    return status;
}

#endif
