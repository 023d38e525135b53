/* The commands' handlers, and what they share. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "app.h"

/* The serial buffer must outlast a step. On a micro:bit, even one unit of the core's work can take
 * most of that time, if it snaps to a page of winding roads. */
#define WORK_PER_STEP 1
/* The search counts such a page as several units, so it may be given more. */
#define SEARCH_WORK_PER_STEP 6

/* Reads the request's next number, of up to 4 bytes. The table in app.c has checked the length. */
uint32_t take(application *app, unsigned size);
/* Appends a number of up to 4 bytes to the reply. */
void give(application *app, uint32_t value, unsigned size);

/* maps.c. The map is &app->upload, or &app->store.active for the active one, wherever that is. */
/* Looks at the card and the storage afresh. Returns SNAV_OK if the storage can take a map. */
int mount_maps(application *app);
/* Does so only if the card has failed since, as one does that was pulled. */
void recover_card(application *app, int is_new_query);
/* As card_choose. It ends a query, unless the map stays the same. */
int choose_map(application *app, const char *name);
uint32_t card_flags(const application *app);
uint32_t active_map_crc(const application *app);
uint32_t active_map_bytes(const application *app);
int identify_map(application *app, const stored_map *map, snav_identity *identity);
int open_map(application *app, const stored_map *map, uint32_t ram_bytes, snav **engine);
/* Opens the journal, if the board has one and the active map has left its place. */
void mount_journal(application *app);
handler handle_read;

/* card_commands.c */
handler handle_list, handle_choose;

/* journal_commands.c */
handler handle_journal, handle_recall;

/* update.c */
handler handle_begin, handle_checksum, handle_load, handle_write, handle_verify, handle_activate;

/* query.c */
handler handle_route, handle_points, handle_name, handle_stats, handle_cancel;
/* Opens the engine on the active map and the start of the block, unless it is so already. */
int open_engine(application *app, uint32_t ram_bytes);
/* Takes ROUTE's payload, and calls snav_route. */
int begin_query(application *app, int may_be_blocked);
void give_point(application *app, const snav_point *point, uint32_t wishes);
void give_sign(application *app, const snav_point *point);

/* shared_ram.c */
#if BOARD_SERIAL_RAM_BYTES
/* Comes with any use of the engine's block beyond its first block of storage. */
void claim_ram(application *app);
/* A query goes on from its start until it fails, is cancelled, or has given its last point. */
void note_query(application *app, int goes_on);
/* These two serve the last query even after its RAM has been returned. */
void reopen_engine(application *app);
void get_stats(const application *app, snav_stats *stats);
#else
#define claim_ram(app) (void)(app)
#define note_query(app, goes_on) (void)(app)
#define reopen_engine(app) (void)(app)
#define get_stats(app, stats) ((app)->engine ? snav_get_stats((app)->engine, stats) : (void)0)
#endif

/* follow.c */
handler handle_follow, handle_fix, handle_progress;
/* Takes the status of the call that sets what to follow, and returns it. */
int begin_following(application *app, int status);
void follow_sentence(application *app, const char *line, uint32_t size);
int catch_up(application *app, snav_progress *progress);
/* Works on the last fix. Returns 0 once there is nothing left to do. */
int follow_work(application *app);

/* blocks.c */
handler handle_around, handle_block_ahead;
/* The blocks lie at the end of the engine's block, so a plain ROUTE gives them no RAM. */
uint32_t ram_before_blocks(const application *app);
snav_blocks *blocks_of(const application *app);
/* Gives a new query the blocks of AROUND, or none. */
void heed_blocks(application *app);

/* course.c */
handler handle_course, handle_block;
/* Null unless a course is being followed. */
snav_course *course_of(const application *app);
/* Returns the status of a call on that course, and tells the host which block it has lacked. */
int ask_for_block(application *app, int status);

#endif
