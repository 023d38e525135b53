// The examples include it only so that the build finds the library.
#pragma once
