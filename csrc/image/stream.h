/* Sections whose bits run on from page to page. */
#ifndef SNAV_STREAM_H
#define SNAV_STREAM_H

#include "../engine/engine.h"

SNAV_PRIVATE void snav_stream_open(snav_stream *stream, uint32_t section, uint32_t address);

/* Reads up to 32 bits. Reading past the section's end is a corrupt image. */
SNAV_PRIVATE uint32_t snav_read(snav *engine, snav_stream *stream, uint32_t count);

/* Reads a number stored in groups of `group_bits`, each followed by a bit that says "more". */
SNAV_PRIVATE uint32_t snav_read_number(snav *engine, snav_stream *stream, uint32_t group_bits);

/* Opens the item whose address is entry `index` of the table at the start of a section. */
SNAV_PRIVATE void snav_stream_open_item(snav *engine, snav_stream *stream, uint32_t section,
                                        uint32_t index, uint32_t address_bits);

/* The bits needed to tell `count` things apart. */
SNAV_PRIVATE uint32_t snav_bits_for(uint32_t count);

#endif
