#include <locale.h>
#include <math.h>
#include <string.h>

#include "io/base/text.h"
#include "support.h"

static const char clean[] = "-0.5,0.25\n1210.5,0.25\n1210.5,7\n-0.5,7\n";

static void assert_like_clean(const TsInput *input)
{
    g_autoptr(TsInput) expected = read_text("a.csv", clean, NULL);
    g_assert_nonnull(input->shape->lines);
    g_assert_cmpuint(input->shape->lines->lines->len, ==, 1);
    const GArray *points = input->shape->lines->points;
    g_assert_cmpmem(points->data, points->len * sizeof(TsPoint),
                    expected->shape->lines->points->data, 4 * sizeof(TsPoint));
}

static void test_spellings(void)
{
    static const char *const spellings[] = {
        "x,y\r\n-0.5,0.25\r\n1210.5,0.25\r\n1210.5,7\r\n-0.5,7",
        "-0.5\t0.25\r1210.5\t0.25\r1210.5\t7\r-0.5\t7\r\x1a",
        "  -.5   2.5E-1\n 1.2105D+03 0.25\n1210.5\t 7.\n-0.5 +7\n",
        "-0.5\t\t0.25\n1210.5\t0.25\n1210.5\t7\n-0.5\t\t7\n",
        "-0.5, 0.25\n1210.5 , 0.25\n1210.5, 7,\n-0.5, 7 # last\n",
        "-0,5 0,25\n1210,5 0,25\n1210,5 7\n-0,5 7\n",
        "sep=;\nX;Y;;\n-0,5;0,25;;\n1.210,5;0,25;;\n1 210,5;7;;\n-0,5;7;;\n;;;\n",
        "\"x\",\"y\"\n\"-0,5\",\"0,25\"\n\"1210,5\",\"0,25\"\n\"1210,5\",7\n\"-0,5\",7\n",
        "x,y\n-0.5,0.25\n\"1,210.5\",0.25\n\"1,210.5\",7\n−0.5,7\n",
        "Plot 7 of 12\nSurveyed,2024,5\n\nY (m),X (m)\n0.25,-0.5\n0.25,1210.5\n7,1210.5\n7,-0.5\n",
        "# x and y of the corners of plot 7\n-0.5 0.25\n1210.5 0.25\n% half\n1210.5 7\n-0.5 7\n",
        "# y [mm]  x [mm]\n0.25 -0.5\n0.25 1210.5\n7 1210.5\n7 -0.5\n",
        ("id,note,PosX,PosY,w\n1,\"a, b\",-0.5,0.25,3\n2,\"two\nlines\",1210.5,0.25,1\n"
         "3,5\" pipe,1210.5,7,\n4,\"\"\"q\"\"\",-0.5,7,2\n"),
        ",x,y\n0,-0.5,0.25\n1,1210.5,0.25\n2,1210.5,7\n3,-0.5,7\n",
        "\"x\" \"y\"\n\"1\" -0.5 0.25\n\"2\" 1210.5 0.25\n\"3\" 1210.5 7\n\"4\" -0.5 7\n",
        "1 -0.5 0.25\n2 1210.5 0.25\n3 1210.5 7\n4 -0.5 7\n",
        "P1 -0.5 0.25\nP2 1210.5 0.25\nP3 1210.5 7\nP4 -0.5 7\n",
        "Point,Northing,Easting\nA,0.25,-0.5\nB,0.25,1210.5\nC,7,1210.5\nD,7,-0.5\n",
        "(-0.5, 0.25),\n(1210.5, 0.25),\n(1210.5, 7),\n(-0.5, 7)\n",
        "[[-0.5, 0.25],\n [1210.5, 0.25],\n [1210.5, 7],\n [-0.5, 7]]\n",
        "[[-0.5 0.25]\n [1210.5 0.25]\n [1210.5 7]\n [-0.5 7]]\n",
        "| x | y |\n|---|---|\n| -0.5 | 0.25 |\n| 1210.5 | 0.25 |\n| 1210.5 | 7 |\n| -0.5 | 7 |\n",
        "```\n-0.5,0.25\n1210.5,0.25\n1210.5,7\n-0.5,7\n```\n",
        "4\n-0.5 0.25\n\n1210.5 0.25\n\n1210.5 7\n\n-0.5 7\n\n",
        "-0.5,0.25\n1210.5,0.25\n\n1210.5,7\n-0.5,7\n-0.5,0.25\nEND\n",
        "x,y,z\n-0.5,0.25,3\n1210.5,0.25,3\n1210.5,7,3\n-0.5,7,3\n",
        "Caf\xe9 \x80\n-0.5,0.25\n1210.5,0.25\n1210.5,7\n-0.5,7\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        g_test_message("Spelling %zu", i);
        g_autoptr(TsInput) input = read_text("a.txt", spellings[i], NULL);
        assert_like_clean(input);
    }
}

static void test_encodings(void)
{
    const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        for (int marked = i >= 3; marked < 2; marked++) {
            g_autofree char *text = g_strconcat(marked ? "\xef\xbb\xbf" : "", clean, NULL);
            gsize size;
            char *data = g_convert(text, -1, encodings[i], "UTF-8", NULL, &size, NULL);
            g_autoptr(GBytes) bytes = g_bytes_new_take(data, size);
            g_autoptr(TsInput) input = ts_read_bytes(bytes, "a", NULL, NULL, NULL);
            g_assert_nonnull(input);
            assert_like_clean(input);
        }
    }
}

static void test_comma_locale(void)
{
    if (!use_comma_locale())
        return;
    test_spellings();
    g_autoptr(TsInput) input = read_text("a.csv", clean, NULL);
    g_assert_cmpfloat(outline_area(input->shape), ==, 1211 * 6.75);
    setlocale(LC_NUMERIC, "C");
}

static void test_numbers(void)
{
    for (int i = 0; i < 100000; i++) {
        char text[64], format[8];
        g_snprintf(format, sizeof format, "%%.%df", i % 18);
        g_ascii_formatd(text, sizeof text, format,
                        g_test_rand_double_range(-1, 1) * pow(10, i % 7));
        double value;
        g_assert_true(ts_span_to_number((TsSpan){text, text + strlen(text)}, &value));
        g_assert_cmpfloat(value, ==, g_ascii_strtod(text, NULL));
    }
}

static void test_bad_rows(void)
{
    static const char *const lists[][2] = {
        {"x,y\n0,0\n1,O\n1,1\n0,1\n", "Line 3: the y value “O”"},
        {"0,0\n1,0\n1,\n0,1\n", "Line 3 has no y"},
        {"0,0\n1,0\nbad,row\n1,1\n0,1\n", "Line 3"},
        {"0,abc\n1,0\n1,1\n0,1\n", "Line 1"},
        {"about 5\t0\n1\t0\n1\t1\n0\t1\n", "Line 1"},
        {"0 0\n1 0\n1 1\n7\n", "Line 4"},
        {"0,0\n#N/A,1\n1,1\n0,1\n", "Line 2"},
        {"0,0\n1e999,0\n1,1\n0,1\n", "Line 2"},
        {"0,0\n(1.5),0\n1,1\n0,1\n", "Line 2"},
        {"0,0\n1,5,0\n1,1\n0,1\n", "Line 2 has 3 values"},
        {"0 0 1\n1 0 2\n1 1\n0 1 5\n", "Line 3 has no number for z"},
        {"x,y\n0,5,0,5\n1,5,0,5\n1,5,1,5\n", "decimal marks"},
        {"1,842\t981\n955\t965\n1,861\t949\n", "--decimal"},
        {"1.842\t981\n955\t965\n1.861\t949\n", "--decimal"},
        {"x,y,z\n0,0,1\n1,0,NaN\n1,1,2\n0,1,5\n", "Line 3 has no number for z"},
        {"curve,t,x,y\n1,0,0,\n1,1,4,\n1,2,3,\n", "has no numbers"},
        {"x,y\n", "two numbers"},
        {"[[0, 0], [4, 0], [4, 3]]", "one point on each row"},
        {"x,0,4,4,0\ny,0,0,3,3\n", "one point on each row"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        assert_text_refused("a.csv", lists[i][0], lists[i][1]);
    g_autoptr(TsInput) input = read_text("a.csv", "1,842\t981\n955\t965\n1,861\t949\n",
                                         &(TsReadOptions){.decimal = TS_DECIMAL_POINT});
    g_assert_cmpfloat(input->shape->frame.high[0], ==, 1861);
}

static void test_several_curves(void)
{
    static const char *const lists[] = {
        "0 0\n9 0\n9 9\n0 9\n\n3 3\n3 6\n6 6\n6 3\n",
        "Outer\n0 0\n9 0\n9 9\n0 9\n\nHole 1\n3 3\n3 6\n6 6\n6 3\n",
        "0,0\n9,0\n9,9\n0,9\nNaN,NaN\n3,3\n3,6\n6,6\n6,3\n",
        "x,y\n0,0\n9,0\n9,9\n0,9\nx,y\n3,3\n3,6\n6,6\n6,3\n",
        "1,0,0\n1,9,0\n1,9,9\n1,0,9\n2,3,3\n2,3,6\n2,6,6\n2,6,3\n",
        "x,y,curve_id\n0,0,a\n3,3,b\n9,0,a\n3,6,b\n9,9,a\n6,6,b\n0,9,a\n6,3,b\n",
        ("polygon,ring,x,y\n1,0,0,0\n1,0,9,0\n1,0,9,9\n1,0,0,9\n"
         "1,1,3,3\n1,1,3,6\n1,1,6,6\n1,1,6,3\n"),
        "id,curve,x,y\n1,0,0,0\n2,0,9,0\n3,0,9,9\n4,0,0,9\n5,1,3,3\n6,1,3,6\n7,1,6,6\n8,1,6,3\n",
        "0,1\n0,0\n36,0\n36,1\n\n37,1\n37,0\n73,0\n73,1\n",
        "name,x,y\nouter,0,0\n,9,0\n,9,9\n,0,9\nhole,3,3\n,3,6\n,6,6\n,6,3\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        g_autoptr(TsInput) input = read_text("a.csv", lists[i], NULL);
        g_assert_cmpuint(input->shape->lines->lines->len, ==, 2);
        g_assert_cmpfloat(outline_area(input->shape), ==, 72);
        g_assert_cmpstr(guess_of(input, "skipped"), ==, i == 1 ? "7" : NULL);
    }
}

static void test_stray_row(void)
{
    g_autoptr(TsInput) input =
        read_text("a.csv", "ring,x,y\n1,0,0\nNaN,4,0\n1,4,3\n1,0,3\n2,9,0\n2,9,3\n2,7,3\n", NULL);
    g_assert_cmpuint(input->shape->n_points, ==, 1);
    g_assert_nonnull(strstr(((TsNotice *)input->notices->pdata[0])->text, "no curve"));
}

static void test_airfoils(void)
{
    g_autoptr(TsInput) selig =
        read_text("a.dat", "NACA 2412\n1 0.001\n0.5 0.07\n0 0\n0.5 -0.03\n1 -0.001\n", NULL);
    g_autoptr(TsInput) lednicer = read_text(
        "a.dat", "NACA 2412\n 3. 3.\n\n0 0\n.5 .07\n1 .001\n\n0 0\n.5 -.03\n1 -.001\n", NULL);
    assert_same_shape(selig->shape, lednicer->shape);
    g_assert_cmpfloat_with_epsilon(outline_area(selig->shape), 0.0505, 1e-12);
}

static void add_row(GString *text, double x, double y)
{
    g_string_append_printf(text, "%.6f %.6f\n", x, y);
}

static void test_numbers_in_titles(void)
{
    static const char *const titles[] = {"XY 12  9.50 %     a wedge, for small models",
                                         "NACA 63 215",
                                         "NACA 0 0",
                                         "20 32 C",
                                         "12% JOUKOWSKI 4 5",
                                         "63 215 mod, Re 3,5 million",
                                         "SC(2)-0714 14 0.7",
                                         "Wedge\n-2.0 3.0 -2.5 3.5",
                                         "E 374 10.9\nthickness 10.9 camber 2.2"};
    for (size_t i = 0; i < G_N_ELEMENTS(titles); i++) {
        g_test_message("%s", titles[i]);
        g_autofree char *text = g_strconcat(titles[i], "\n1 0\n.5 .05\n0 0\n.5 -.045\n1 0\n", NULL);
        g_autoptr(TsInput) input = read_text("a.dat", text, NULL);
        g_assert_cmpfloat_with_epsilon(outline_area(input->shape), 0.0475, 1e-12);
        g_assert_cmpuint(input->notices->len, ==, 0);
    }
    g_autoptr(TsInput) wedge = read_path(case_path("drawings/airfoil-numbers-in-title.dat"), NULL);
    g_assert_cmpfloat_with_epsilon(outline_area(wedge->shape), 0.0475, 1e-12);
    g_autoptr(TsInput) lednicer =
        read_text("a.dat", "NACA 63 215\n 3. 3.\n\n0 0\n.5 .05\n1 0\n\n0 0\n.5 -.045\n1 0\n", NULL);
    assert_same_shape(wedge->shape, lednicer->shape);
    g_assert_cmpuint(lednicer->notices->len, ==, 0);

    g_autoptr(TsInput) remark = read_text("a.txt", "0 0 start\n4 0\n4 3\n0 3\n", NULL);
    g_assert_cmpfloat(outline_area(remark->shape), ==, 12);
    g_autoptr(TsInput) label = read_text("a.txt", "start 0 0\n4 0\n4 3\n0 3\n", NULL);
    g_assert_nonnull(strstr(((TsNotice *)label->notices->pdata[0])->text, "Line 1"));
}

static void test_curve_or_points(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int count = 16; count <= 4096; count *= 4) {
        g_autoptr(GString) eight = g_string_new(NULL), cloud = g_string_new(NULL);
        g_autoptr(GString) scan = g_string_new(NULL);
        for (int i = 0; i < count; i++) {
            add_row(eight, cos(2 * G_PI * i / count), sin(4 * G_PI * i / count));
            g_string_append(eight, count > 16 && i == count / 3 ? "\n" : "");
            add_row(cloud, g_rand_double(random), g_rand_double(random));
            add_row(scan, i % (int)sqrt(count), floor(i / sqrt(count)));
        }
        g_autoptr(TsInput) curve = read_text("a.txt", eight->str, NULL);
        g_assert_cmpstr(guess_of(curve, "as"), ==, "curve");
        g_assert_cmpuint(curve->shape->lines->lines->len, ==, 1);
        g_autoptr(TsInput) points = read_text("a.txt", cloud->str, NULL);
        g_assert_cmpuint(points->shape->n_points, ==, count);
        g_autoptr(TsInput) pixels = read_text("a.txt", scan->str, NULL);
        g_assert_cmpuint(pixels->shape->n_points, ==, count);
        g_autoptr(TsInput) forced =
            read_text("a.txt", cloud->str, &(TsReadOptions){.as = TS_READ_AS_CURVE});
        g_assert_nonnull(forced->shape->lines);
    }
}

static void test_clouds(void)
{
    g_autoptr(TsInput) oriented =
        read_text("a.txt", "1 0 0 1 0 0\n-1 0 0 -1 0 0\n0 1 0 0 1 0\n0 0 -1 0 0 -1\n", NULL);
    g_assert_nonnull(oriented->shape->normals);
    g_autoptr(TsInput) coloured = read_text(
        "a.xyz", "665187.522077 5648349.895035 241.7 1 0 0\n665180.3 5648347.1 244.8 0 1 0\n",
        NULL);
    g_assert_null(coloured->shape->normals);
    g_autoptr(TsInput) survey = read_text("a.txt", "P1 10 20 1\nP2 30 20 6\nP3 30 40 9\n", NULL);
    g_assert_cmpuint(survey->shape->n_points, ==, 3);
    g_assert_cmpfloat(coloured->shape->points[1], ==, 5648349.895035);
    const char *text = "z,y,x\n5,0,0\n6,0,1\n8,1,1\n";
    g_autoptr(TsInput) named = read_text("a.csv", text, NULL);
    g_assert_cmpfloat(named->shape->frame.high[2], ==, 8);
    g_autoptr(TsInput) flat = read_text("a.csv", text, &(TsReadOptions){.list_dim = 2});
    g_assert_cmpfloat(outline_area(flat->shape), ==, 0.5);
}

static void test_grids_are_3d(void)
{
    /* Heights on a grid, with either axis fastest; and voxels, with each axis slowest in turn. */
    for (int order = 0; order < 5; order++) {
        g_autoptr(GString) text = g_string_new(NULL);
        int count = order < 2 ? 36 : 216;
        for (int i = 0; i < count; i++) {
            int node[3] = {i / 6 % 6, i % 6, order < 2 ? i * i % 7 : i / 36};
            int x = order < 2 ? order : order - 2, y = order < 2 ? 1 - order : (x + 1) % 3;
            g_string_append_printf(text, "%d %d %d\n", node[x], node[y], node[3 - x - y]);
        }
        g_autoptr(TsInput) input = read_text("a.txt", text->str, NULL);
        g_assert_cmpint(input->shape->dim, ==, 3);
        g_assert_cmpuint(input->shape->n_points, ==, count);
    }
    g_autoptr(TsInput) counted = read_text("a.txt", "1 0 0\n2 4 0\n3 4 3\n4 0 3\n", NULL);
    g_assert_cmpstr(((TsNotice *)counted->notices->pdata[0])->option, ==, "dim");
}

/* Points on a circle of radius 10 about (50, 50); `format` takes the row, x, y and a height. */
static TsInput *read_circle(const char *header, const char *format, bool shuffled, int dim)
{
    g_autoptr(GString) text = g_string_new(header);
    for (int i = 0; i < 41; i++) {
        double angle = 2 * G_PI * (shuffled ? i * i * i : i) / 41;
        g_string_append_printf(text, format, i, 50 + 10 * cos(angle), 50 + 10 * sin(angle), i % 5);
    }
    return read_text("a.csv", text->str, &(TsReadOptions){.list_dim = dim});
}

static void test_headers(void)
{
    const char *all = "%d,%f,%f,%d\n";
    const struct {
        const char *header, *format;
        bool shuffled;
        int given, dim;
    } lists[] = {
        {"Normals:0,Points:0,Points:1,Points:2\n", all, false, 0, 3},
        {"no,easting,northing,elevation\n", all, false, 0, 2},
        {"no,easting,northing,elevation\n", all, true, 0, 3},
        {"no,x,y,weight\n", all, true, 0, 2},
        {"no,x,y,weight\n", all, false, 3, 3},
        {",0,1\n", "%d,%f,%f\n", false, 0, 2},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        g_autoptr(TsInput) input =
            read_circle(lists[i].header, lists[i].format, lists[i].shuffled, lists[i].given);
        g_assert_cmpint(input->shape->dim, ==, lists[i].dim);
        g_assert_cmpfloat_with_epsilon(input->shape->frame.low[0], 40, 0.1);
        g_assert_cmpfloat_with_epsilon(input->shape->frame.low[1], 40, 0.1);
    }
}

static void test_numbered_header(void)
{
    for (int kind = 0; kind < 3; kind++) {
        g_autoptr(GString) text = g_string_new(kind ? "0,1\n" : "sep=,\nA title\n0,1\n");
        for (int i = 1; i <= 20; i++) {
            double x = sin(2 * G_PI * i / 21), y = cos(2 * G_PI * i / 21);
            if (kind == 0)
                g_string_append_printf(text, "%f,%f\n", x, y);
            else
                g_string_append_printf(text, "%.0f,%.0f\n", 20 * x + (kind == 1) * 50, 20 * y - 19);
        }
        g_autoptr(TsInput) input = read_text("a.csv", text->str, NULL);
        g_assert_cmpuint(input->shape->lines->points->len, ==, kind == 2 ? 21 : 20);
        g_assert_cmpuint(input->notices->len, ==, kind != 2);
    }
}

static void test_labelled_stretches(void)
{
    g_autoptr(GString) text = g_string_new("x (\u03bcm),y,label\n");
    for (int i = 0; i < 40; i++)
        g_string_append_printf(text, "%f,%f,%s\n", cos(i * G_PI / 20), sin(i * G_PI / 20),
                               i / 10 == 1 ? "inlet" : "wall");
    g_autoptr(TsInput) input = read_text("a.csv", text->str, NULL);
    g_assert_cmpuint(input->shape->lines->lines->len, ==, 1);
    g_assert_cmpfloat_with_epsilon(outline_area(input->shape), 20 * sin(G_PI / 20), 1e-5);
    g_assert_cmpstr(input->shape->frame.units, ==, "µm");
}

static void test_cases(void)
{
    g_autoptr(TsInput) star = read_path(case_path("pentagram.csv"), NULL);
    g_assert_cmpfloat(outline_distance(star->shape, 0, 0), >, 0);
    g_assert_cmpfloat(outline_distance(star->shape, 8, -2), <, 0);
    g_autoptr(TsInput) sheet = read_path(case_path("square-spreadsheet.csv"), NULL);
    g_assert_cmpfloat(outline_area(sheet->shape), ==, -100);
    g_assert_cmpfloat(outline_distance(sheet->shape, 5.5, 5.5), ==, 5);
    g_autoptr(TsInput) survey = read_path(case_path("square-survey.csv"), NULL);
    g_assert_cmpfloat(outline_distance(survey->shape, 500000.75, 5600000.75), ==, 0.5);
}

static void test_million(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 1000000; i++)
        g_string_append_printf(text, "%d,%d\n", MIN(i, 999999 - i), i < 500000 ? 0 : 1000);
    g_autoptr(TsInput) input = read_text("a.csv", text->str, NULL);
    g_assert_cmpuint(input->shape->lines->points->len, ==, 1000000);

    TsTask task = {0};
    ts_task_cancel(&task);
    g_autoptr(GBytes) bytes = g_bytes_new_static(text->str, text->len);
    g_autoptr(GError) error = NULL;
    g_assert_null(ts_read_bytes(bytes, "a.csv", NULL, &task, &error));
    g_assert_error(error, TS_ERROR, TS_ERROR_CANCELLED);
}

static void test_corpus(void)
{
    g_auto(GStrv) files = corpus_files("points");
    for (char **file = files; *file; file++) {
        g_autoptr(TsInput) input = read_path(*file, NULL);
        bool cloud = g_str_has_suffix(*file, ".xyz");
        g_assert_cmpint(input->shape->dim, ==, cloud ? 3 : 2);
        g_assert_cmpint(input->shape->normals != NULL, ==, g_str_has_suffix(*file, "kitten.xyz"));
        g_assert_true(cloud || input->shape->lines->lines->len == 1);
    }
}

int main(int argc, char **argv)
{
    io_test_init(&argc, &argv);
    g_test_add_func("/lists/spellings", test_spellings);
    g_test_add_func("/lists/encodings", test_encodings);
    g_test_add_func("/lists/comma-locale", test_comma_locale);
    g_test_add_func("/lists/numbers", test_numbers);
    g_test_add_func("/lists/bad-rows", test_bad_rows);
    g_test_add_func("/lists/several-curves", test_several_curves);
    g_test_add_func("/lists/stray-row", test_stray_row);
    g_test_add_func("/lists/airfoils", test_airfoils);
    g_test_add_func("/lists/numbers-in-titles", test_numbers_in_titles);
    g_test_add_func("/lists/curve-or-points", test_curve_or_points);
    g_test_add_func("/lists/clouds", test_clouds);
    g_test_add_func("/lists/grids-are-3d", test_grids_are_3d);
    g_test_add_func("/lists/headers", test_headers);
    g_test_add_func("/lists/numbered-header", test_numbered_header);
    g_test_add_func("/lists/labelled-stretches", test_labelled_stretches);
    g_test_add_func("/lists/cases", test_cases);
    g_test_add_func("/lists/million", test_million);
    g_test_add_func("/lists/corpus", test_corpus);
    return io_test_run();
}
