/* What the pyconfig.h of 64-bit Windows settles, so that this machine's other headers serve. */
#define Py_PYCONFIG_H
#include <basetsd.h>
#include <float.h>
#include <io.h>
#include <stdio.h>

#define MS_WINDOWS
#define MS_WIN32
#define MS_WIN64
#define NT_THREADS
#define HAVE_SSIZE_T 1
#define SIZEOF_INT 4
#define SIZEOF_LONG 4
#define SIZEOF_LONG_LONG 8
#define SIZEOF_SIZE_T 8
#define SIZEOF_VOID_P 8
#define SIZEOF_WCHAR_T 2

/* MSVC's stdlib.h has these two. */
#define min(a, b) MSVC has a macro of this name
#define max(a, b) MSVC has a macro of this name
