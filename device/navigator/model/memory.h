/* Keeps the settings, the chosen map and the trip in the journal, and takes them up after a cut. */
#ifndef NAVIGATOR_MEMORY_H
#define NAVIGATOR_MEMORY_H

#include "model.h"

/* What was last written, where that is not simply flagged. */
typedef struct memory {
    uint32_t marked_dm; /* along the course */
    uint32_t marked_ms;
    uint8_t settings;
    int8_t zone;
} memory;

/* Takes up all that the model's journal holds. */
SNAV_FRAMED void recall(memory *own, model *state, uint32_t now_ms);

/* Writes one thing that has changed. Returns false if nothing has. */
SNAV_FRAMED bool remember(memory *own, model *state, uint32_t now_ms);

#endif
