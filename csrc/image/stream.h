/* Sections whose bits run on from page to page. */
#ifndef SNAV_STREAM_H
#define SNAV_STREAM_H

#include "../engine/engine.h"

/* Looks a tag up in the image's table. Returns a section to open streams in, or 0 if there is none.
 * Such a section needs no state of the engine's, and its streams end only with the image. */
SNAV_PRIVATE uint32_t snav_optional_section(snav *engine, uint32_t tag);

/* The bound on RAM that the image stores, or 0. */
SNAV_PRIVATE uint32_t snav_stored_bound(snav *engine);

SNAV_PRIVATE void snav_stream_open(snav_stream *stream, uint32_t section, uint32_t address);

/* Reads up to 32 bits. Reading past the section's end is a corrupt image. */
SNAV_PRIVATE uint32_t snav_read(snav *engine, snav_stream *stream, uint32_t count);

/* Reads two fields, mostly for the price of one. The first is the low word of the result. */
SNAV_PRIVATE uint64_t snav_read_pair(snav *engine, snav_stream *stream, uint32_t first_bits,
                                     uint32_t second_bits);

/* Reads a number stored in groups of `group_bits`, each followed by a bit that says "more". */
SNAV_PRIVATE uint32_t snav_read_number(snav *engine, snav_stream *stream, uint32_t group_bits);

/* Opens the item whose address is entry `index` of the table at the start of a section. */
SNAV_PRIVATE void snav_stream_open_item(snav *engine, snav_stream *stream, uint32_t section,
                                        uint32_t index, uint32_t address_bits);

/* The bits needed to tell `count` things apart. */
SNAV_PRIVATE uint32_t snav_bits_for(uint32_t count);

#endif
