#include "interposer/loader/loader.h"

#include "interposer/entry_points/exports.inc"

const struct UntileEntry untile_entries[UNTILE_ENTRY_COUNT] = {
#include "interposer/entry_points/names.inc"
};
