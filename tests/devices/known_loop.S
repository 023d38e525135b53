/* Linked with --wrap=snav_route: adds exactly 2 * LOOPS + 5 instructions to each query. */
    .syntax unified
    .thumb
    .text
    .global __wrap_snav_route
    .thumb_func
__wrap_snav_route:
    ldr r2, =LOOPS
1:  subs r2, #1
    bne 1b
    ldr r2, =__real_snav_route
    nop
    nop
    bx r2
