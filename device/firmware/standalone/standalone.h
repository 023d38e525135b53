/* The navigator on a board. It has an engine of its own, so the serial port serves as ever. */
#ifndef STANDALONE_H
#define STANDALONE_H

#include "app.h"

void standalone_start(application *app);

/* Does one step. Returns 0 if there was nothing to do. */
int standalone_work(application *app);

#endif
