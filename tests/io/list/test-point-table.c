#include <string.h>

#include "core/base/number.h"
#include "io/list/point-table.h"
#include "support.h"

static TsPointTable *parse(const char *text, int dim, GError **error)
{
    g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
    return ts_point_table_parse(bytes, "at.csv", dim, TS_DECIMAL_AUTO, NULL, error);
}

static void test_spellings(void)
{
    static const struct {
        const char *text;
        int asked, dim;
        const char *values, *notice;
    } lists[] = {
        {"60,30", 2, 2, "60,30", NULL},
        {"5,6\n5,6\n\n1,2\n5,6\n", 0, 2, "5,6,5,6,1,2,5,6", NULL},
        {"curve,y,x\nb,1,2\na,3,4\nb,5,6\n", 2, 2, "2,1,4,3,6,5", NULL},
        {"x,y,z\n1,2,0\n3,4,0\n", 0, 3, "1,2,0,3,4,0", NULL},
        {"x,y,z\n1,2,7\n3,4,8\n", 2, 2, "1,2,3,4", "only the first 2"},
        {"x,y,weight\n1,2,7\n3,4,8\n", 0, 2, "1,2,3,4", NULL},
        {"x,y,z,w\n1,2,3,4\n", 4, 4, "1,2,3,4", NULL},
        {"a;b;c;d;e\n1,5;2;3;4;5\n", 0, 5, "1.5,2,3,4,5", NULL},
        {"1 5 6\n2 7 8\n3 9 4\n", 3, 3, "1,5,6,2,7,8,3,9,4", NULL},
        {"1 5 6\n2 7 8\n3 9 4\n", 2, 2, "5,6,7,8,9,4", NULL},
        {"1 5 6\n2 7 8\n3 9 4\n", 0, 2, "5,6,7,8,9,4", "Column 1"},
        {",0,1,2,3\n0,5,6,7,8\n1,9,8,7,6\n2,4,4,4,4\n", 0, 4, "5,6,7,8,9,8,7,6,4,4,4,4", NULL},
        {"1,2\nNaN,NaN\n3,4\n", 2, 2, "1,2,3,4", "line 2"},
        {"t\n0.5\n-2\n0.5\n", 1, 1, "0.5,-2,0.5", NULL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        g_test_message("List %zu", i);
        g_autoptr(GError) error = NULL;
        g_autoptr(TsPointTable) table = parse(lists[i].text, lists[i].asked, &error);
        g_assert_no_error(error);
        double values[16];
        int count = ts_parse_numbers(lists[i].values, values, G_N_ELEMENTS(values));
        g_assert_cmpint(table->dim, ==, lists[i].dim);
        g_assert_cmpmem(table->values, table->count * table->dim * sizeof(double), values,
                        count * sizeof(double));
        g_assert_cmpuint(table->notices->len, ==, lists[i].notice != NULL);
        if (lists[i].notice)
            g_assert_nonnull(strstr(((TsNotice *)table->notices->pdata[0])->text, lists[i].notice));
    }
}

static void test_every_width(void)
{
    for (int dim = 2; dim <= TS_MOST_COORDINATES + 1; dim++) {
        double values[3 * (TS_MOST_COORDINATES + 1)];
        g_autoptr(GString) text = g_string_new(NULL);
        for (int i = 0; i < 3 * dim; i++) {
            values[i] = g_test_rand_double_range(-1, 1);
            g_string_append_printf(text, "%s%c", ts_number_text(values[i]).text,
                                   (i + 1) % dim ? ", \t"[dim % 3] : '\n');
        }
        g_autoptr(GError) error = NULL;
        g_autoptr(TsPointTable) table = ts_point_table_read(write_scratch("wide.txt", text->str), 0,
                                                            TS_DECIMAL_AUTO, NULL, &error);
        if (dim > TS_MOST_COORDINATES)
            g_assert_nonnull(strstr(error->message, "the limit is 64"));
        else
            g_assert_cmpmem(table->values, table->count * table->dim * sizeof(double), values,
                            sizeof(double) * 3 * dim);
    }
}

static void test_refusals(void)
{
    static const struct {
        const char *text;
        int dim;
        const char *words;
    } lists[] = {{"", 2, "empty"},
                 {"1,2\n3,4\n", 3, "3 are needed"},
                 {"5,2,3,4\n3,2,3,4\n4,5,6,x\n", 4, "Line 3 has no number in column 4"},
                 {"5,2,3,4\n3,2,3,4\n4,5,6\n", 0, "Line 3"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(parse(lists[i].text, lists[i].dim, &error));
        g_assert_true(g_str_has_prefix(error->message, "at.csv: "));
        g_assert_nonnull(strstr(error->message, lists[i].words));
    }
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/point-table/spellings", test_spellings);
    g_test_add_func("/point-table/every-width", test_every_width);
    g_test_add_func("/point-table/refusals", test_refusals);
    return io_test_run();
}
