/* What an image says of turning round. */
#ifndef SNAV_TURNING_H
#define SNAV_TURNING_H

#include "../engine/engine.h"

#define SNAV_TURN_TAG SNAV_TAG('T', 'U', 'R', 'N')

/* The rules are these flags, and in the low bits the penalty in weight units. */
#define SNAV_TURNS_ANYWHERE 0x01000000u
#define SNAV_KEEPS_LEFT 0x02000000u
#define SNAV_TURN_PENALTY 0x00FFFFFFu

SNAV_FRAMED uint32_t snav_turning_rules(snav *engine);

/* Whether turning round at a vertex is barred for a reason that its own roads do not show. */
SNAV_FRAMED bool snav_bars_turning(snav *engine, uint32_t vertex);

#endif
