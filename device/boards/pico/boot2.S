/* The second-stage loader: the boot ROM checks these 256 bytes and runs them from RAM. They map
 * the flash with the plain read command, which every chip knows, and start the firmware. That then
 * picks a quicker one, in flash.c. */
    .syntax unified
    .thumb
    .section .before_vectors, "ax"

    .equ SSI, 0x18000000
    .equ CTRLR0, 0x00
    .equ CTRLR1, 0x04
    .equ SSIENR, 0x08
    .equ BAUDR, 0x14
    .equ SPI_CTRLR0, 0xF4
    .equ VTOR, 0xE000ED08

    adr r7, constants
    ldm r7!, {r0-r5}
    movs r6, #0
    str r6, [r0, #SSIENR]
    str r6, [r0, #CTRLR1] /* one word for each access */
    str r1, [r0, #CTRLR0]
    str r3, [r2]
    movs r6, #4 /* 31 MHz once the CPU is at 125 */
    str r6, [r0, #BAUDR]
    movs r6, #1
    str r6, [r0, #SSIENR]

    str r5, [r4]
    ldm r5!, {r0, r1}
    mov sp, r0
    bx r1

    .balign 4, 0
constants:
    .word SSI
    .word (31 << 16) | (3 << 8) /* frames of 32 bits; send, then receive */
    .word SSI + SPI_CTRLR0
    .word (0x03 << 24) | (2 << 8) | (6 << 2) /* command 03h, of 8 bits, then 24 address bits */
    .word VTOR
    .word 0x10000100 /* the vectors follow this loader */

    .org 252
    .word 0x19B896B3 /* CRC-32/MPEG-2 of all the above; after a change, a test prints the new one */
