/* Numbers as text, the same in every locale. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The whole of `text` as one finite number. */
bool ts_parse_number(const char *text, double *value);

/* Up to `most` finite numbers between commas. Returns how many, or 0 if the text is anything else.
 */
int ts_parse_numbers(const char *text, double *values, int most);

typedef struct {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
} TsNumberText;

/* Short text that reads back as exactly `value`. Use as ts_number_text(x).text in a call. */
TsNumberText ts_number_text(double value);

/* Rounded to a power of ten near `cell` / 10^digits, and never −0. */
double ts_round_length(double value, double cell, int digits);
