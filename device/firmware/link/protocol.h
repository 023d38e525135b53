/* The numbers of the serial protocol. docs/protocol.md gives each command's bytes. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#define PROTOCOL_VERSION 1
#define CORE_GENERATION 1 /* it keeps to the bound in an image's NEED */
#define LEAST_PAYLOAD_BYTES 128
#define ROUTE_BYTES 44
#define COURSE_BYTES 4

enum command {
    COMMAND_IDENTIFY = 0x01,
    COMMAND_READ = 0x02,

    COMMAND_BEGIN = 0x10,
    COMMAND_CHECKSUM = 0x11,
    COMMAND_LOAD = 0x12,
    COMMAND_WRITE = 0x13,
    COMMAND_VERIFY = 0x14,
    COMMAND_ACTIVATE = 0x15,

    COMMAND_ROUTE = 0x20,
    COMMAND_POINTS = 0x21,
    COMMAND_NAME = 0x22,
    COMMAND_STATS = 0x23,
    COMMAND_CANCEL = 0x24,
    COMMAND_AROUND = 0x25,

    COMMAND_FOLLOW = 0x30,
    COMMAND_FIX = 0x31,
    COMMAND_PROGRESS = 0x32,
    COMMAND_COURSE = 0x33,
    COMMAND_BLOCK = 0x34,
    COMMAND_BLOCK_AHEAD = 0x35,

    COMMAND_LIST = 0x40,
    COMMAND_CHOOSE = 0x41,

    COMMAND_JOURNAL = 0x50,
    COMMAND_RECALL = 0x51
};

/* Added to the command in its reply. Alone, it answers a damaged frame. */
#define REPLY 0x80

/* A reply's status is a snav_status or one of these. */
enum status {
    STATUS_UNKNOWN_COMMAND = -64,
    STATUS_WRONG_VERSION = -65,
    STATUS_NO_MAP = -66,
    STATUS_TOO_LARGE = -67,
    STATUS_WOULD_ERASE_MAP = -68,
    STATUS_WOULD_ERASE_FILES = -69,
    STATUS_MISMATCH = -70,
    STATUS_NO_FIX = -71,
    STATUS_DAMAGED_CARD = -72,
    STATUS_FOREIGN_CARD = -73,
    STATUS_NO_JOURNAL = -74
};

enum card_flag { CARD_HAS_FILES = 1, CARD_IS_STORAGE = 2 };
enum file_flag { FILE_IS_IN_USE = 1 };
enum begin_flag { BEGIN_MAY_ERASE = 1 };
enum verify_subject { VERIFY_UPLOAD = 0, VERIFY_ACTIVE = 1 };
enum point_flag {
    POINT_IS_VERTEX = 1,
    POINT_HAS_MANOEUVRE = 2,
    POINT_HAS_SIGN = 4,
    POINT_HAS_CLIMB = 8
};
enum points_wish { WISH_SIGNS = 1, WISH_CLIMBS = 2 };
#define NO_HEADING 0xFFFF

#endif
