#include "io/list/list-columns.h"

#include "io/list/list-profile.h"
#include "io/list/list-titles.h"

#define LABEL_NAMES " segment label name "

typedef enum {
    ROLE_X,
    ROLE_Y,
    ROLE_Z,
    ROLE_NX,
    ROLE_NY,
    ROLE_NZ,
    ROLE_HEIGHT,
    ROLE_ID,
    N_ROLES
} Role;

/* Each list is searched for a name with spaces round it. */
static const char *const role_names[N_ROLES] = {
    (" x xs xm xc posx xpos xcoord xcoordinate easting east e lon long lng longitude "
     "rechtswert points0 "),
    " y ys ym yc posy ypos ycoord ycoordinate northing north lat latitude hochwert points1 ",
    " z zs zm zc posz zpos zcoord zcoordinate points2 ",
    " nx normalx normals0 ",
    " ny normaly normals1 ",
    " nz normalz normals2 ",
    " h height elevation elev ele altitude alt depth ",
    (" curve contour path shape polygon poly ring loop part line polyline branch stroke outline "
     "roi object group track id fid" LABEL_NAMES),
};

static bool is_listed(const char *list, const char *word)
{
    g_autofree char *spaced = g_strconcat(" ", word, " ", NULL);
    return *word && strstr(list, spaced);
}

/* The lower-case words of a name, parted by punctuation or a capital: "PosX (mm)" is pos, x, mm. */
static char **name_words(TsSpan name)
{
    g_autoptr(GString) spaced = g_string_new(NULL);
    for (const char *at = name.start; at < name.end && spaced->len < 100; at++) {
        bool letter = g_ascii_isalnum(*at) || (guint8)*at >= 0x80;
        bool parts =
            !letter || (at > name.start && g_ascii_isupper(*at) && g_ascii_islower(at[-1]));
        if (parts && spaced->len && spaced->str[spaced->len - 1] != ' ')
            g_string_append_c(spaced, ' ');
        if (letter)
            g_string_append_c(spaced, g_ascii_tolower(*at));
    }
    return g_strsplit(g_strchomp(spaced->str), " ", -1);
}

static bool is_unit(const char *word)
{
    return is_listed(" m mm cm km nm um µm μm px in ft ", word);
}

/* How well a name fits a role: 0 not at all, and less for each word that says something else. */
static int fit(char **words, Role role)
{
    int count = (int)g_strv_length(words);
    g_autofree char *joined = g_strjoinv("", words);
    if (role == ROLE_ID) {
        /* The earlier in the list, the surer: "curve_id" beats "id". */
        if (count == 0 || count > 2 || !is_listed(role_names[role], words[0]) ||
            (count == 2 && !is_listed(" id no nr number index name ", words[1])))
            return 0;
        g_autofree char *spaced = g_strconcat(" ", words[0], " ", NULL);
        return (int)strlen(strstr(role_names[role], spaced));
    }
    if (g_str_equal(joined, "e"))
        return role == ROLE_X;
    if (g_str_equal(joined, "n"))
        return role == ROLE_Y;
    if (is_listed(role_names[role], joined))
        return strlen(joined) == 1 ? 10 : 9;
    for (int i = 0; i < count && count <= 4; i++)
        if (is_listed(role_names[role], words[i]) && !g_str_equal(words[i], "e"))
            return 9 - count + (is_unit(words[count - 1]) ? 1 : 0);
    return 0;
}

/* In a header parted by spaces, the "(mm)" of "x (mm) y (mm)" is no column. */
static void join_bracketed(TsRow *row)
{
    int count = 0;
    for (int column = 0; column < row->count; column++) {
        TsSpan field = row->fields[column];
        if (count > 0 && (field.start[-1] == '(' || field.start[-1] == '['))
            row->fields[count - 1].end = field.end;
        else
            row->fields[count++] = field;
    }
    row->count = count;
}

/* Returns the number of names if the line names x and y, else 0. */
static int read_header(TsSpan line, char separator, TsColumns *columns)
{
    TsRow row;
    ts_row_split(&row, line, separator);
    if (separator == ' ')
        join_bracketed(&row);
    int best[N_ROLES] = {0}, found[N_ROLES] = {-1, -1, -1, -1, -1, -1, -1, -1};
    int second_id = -1, second_quality = (int)strlen(LABEL_NAMES);
    char units[sizeof columns->units] = "";
    for (int column = 0; column < row.count; column++) {
        g_auto(GStrv) words = name_words(row.fields[column]);
        for (int role = 0; role < N_ROLES; role++) {
            int quality = fit(words, role);
            if (role == ROLE_ID && MIN(quality, best[role]) > second_quality) {
                second_id = quality > best[role] ? found[role] : column;
                second_quality = MIN(quality, best[role]);
            }
            if (quality <= best[role])
                continue;
            best[role] = quality;
            found[role] = column;
            const char *last = words[g_strv_length(words) - 1];
            if (role == ROLE_X)
                g_strlcpy(units, is_unit(last) ? last : "", sizeof units);
        }
    }
    if (!best[ROLE_X] || !best[ROLE_Y] || found[ROLE_X] == found[ROLE_Y] ||
        ts_row_count_numbers(&row) >= 2)
        return 0;
    if (found[ROLE_Z] == found[ROLE_NZ])
        found[ROLE_Z] = -1;
    columns->names_z = found[ROLE_Z] >= 0;
    if (!columns->names_z && found[ROLE_HEIGHT] != found[ROLE_X] &&
        found[ROLE_HEIGHT] != found[ROLE_Y])
        found[ROLE_Z] = found[ROLE_HEIGHT];
    memcpy(columns->position, found + ROLE_X, sizeof columns->position);
    memcpy(columns->normal, found + ROLE_NX, sizeof columns->normal);
    memcpy(columns->units, units, sizeof units);
    columns->id[0] = found[ROLE_ID];
    columns->id[1] = second_id;
    columns->id_is_label = best[ROLE_ID] <= (int)strlen(LABEL_NAMES);
    return row.count;
}

static bool place_columns(const TsProfile *profile, int dim, TsColumns *columns)
{
    int numeric[TS_MOST_FIELDS], count = 0, first = 0, needed = MAX(dim, 2);
    for (int column = 0; column < profile->count; column++)
        if (ts_profile_is_numeric(profile, column))
            numeric[count++] = column;
    if (count < 2)
        return false;
    columns->id[1] = -1;
    columns->id[0] = numeric[0] > 0 ? 0 : -1;
    if (count > needed && numeric[0] == 0 && (profile->counts_up || profile->labels[0])) {
        first = 1;
        columns->drops_numbers = 1;
        columns->id[0] = profile->labels[0] ? 0 : -1;
    } else if (count == needed + 1 && profile->labels[1]) {
        columns->id[0] = numeric[--count];
        columns->drops_numbers = columns->id[0] + 1;
    }
    columns->numbers = count - first;
    /* Normals follow the position, or three colours. */
    int normals = first + (columns->numbers >= 9 ? 6 : 3);
    for (int axis = 0; axis < 3; axis++) {
        columns->position[axis] = first + axis < count ? numeric[first + axis] : -1;
        columns->normal[axis] = normals + 2 < count ? numeric[normals + axis] : -1;
    }
    return true;
}

/* Fits the header to the rows. R leaves the first column, of row names, without a name. */
static bool align_header(const TsProfile *profile, int names, int dim, TsColumns *columns)
{
    if (profile->count == names + 1 && (profile->counts_up || !ts_profile_is_numeric(profile, 0))) {
        for (int axis = 0; axis < 3; axis++) {
            columns->position[axis] += columns->position[axis] >= 0;
            columns->normal[axis] += columns->normal[axis] >= 0;
        }
        for (int i = 0; i < 2; i++)
            columns->id[i] += columns->id[i] >= 0;
        names++;
    }
    if (!ts_profile_is_numeric(profile, columns->position[2]))
        columns->position[2] = -1;
    for (int column = MAX(columns->position[0], columns->position[1]) + 1;
         dim == 3 && columns->position[2] < 0 && column < profile->count; column++)
        if (ts_profile_is_numeric(profile, column) && column != columns->id[0])
            columns->position[2] = column;
    /* Beside "polygon", "ring" tells curves apart, but an "id" of each row does not. */
    if (columns->id[1] >= 0 && !ts_profile_repeats(profile, columns->id[1]))
        columns->id[1] = -1;
    columns->count = MAX(names, profile->count);
    return ts_profile_is_numeric(profile, columns->position[0]) &&
           ts_profile_is_numeric(profile, columns->position[1]);
}

/* Finds the last header before the numbers begin in earnest. Returns how many names it has. */
static int find_header(TsSpan text, char separator, TsColumns *columns)
{
    const char separators[] = {separator, ',', ';', '\t', ' '};
    int names = 0, numeric_rows = 0;
    TsRow row;
    TsSpan line;
    for (int number = 1; number <= TS_HEADER_LINES && ts_span_next_line(&text, &line); number++) {
        ts_row_split(&row, line, separator);
        if (!row.comment && ts_row_count_numbers(&row) >= 2) {
            if (ts_field_is_number(row.fields[0]) && (names || ++numeric_rows >= 3))
                break;
            continue;
        }
        for (size_t i = 0; i < sizeof separators && (!row.comment || !numeric_rows); i++) {
            int count = read_header(line, separators[i], columns);
            /* A sentence may mention x and y too. */
            if (!count || (names && row.comment && count > names))
                continue;
            names = count;
            columns->header = line;
            columns->body = text;
            columns->first_line = number + 1;
            break;
        }
    }
    return names;
}

bool ts_columns_find(TsSpan text, TsDialect dialect, int dim, TsColumns *columns, GError **error)
{
    *columns = (TsColumns){.body = text, .first_line = 1};
    int names = find_header(text, dialect.separator, columns);
    TsProfile profile;
    ts_profile_rows(columns->body, dialect, &profile);
    TsRow header;
    ts_row_split(&header, columns->header, dialect.separator);
    /* Words in a sentence are no header, unless there is one for each column. */
    bool sentence = header.count != names || dialect.separator == ' ';
    columns->named = names && align_header(&profile, names, dim, columns) &&
                     (!sentence || names <= profile.count + !header.comment);

    if (columns->named && dialect.separator == ',' && profile.count > names + 1)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("Line %d has more values than the header has names, so commas may be both "
                         "separators and decimal marks. Save the list with semicolons or decimal "
                         "points."),
                       columns->first_line);
    if (!columns->named && names && !sentence && !header.comment && profile.rows > 0 &&
        profile.count <= names)
        return ts_fail(error, TS_ERROR_INVALID,
                       _("Line %d names x and y, but one of those columns has no numbers."),
                       columns->first_line - 1);
    if (!columns->named) {
        *columns = (TsColumns){.body = text, .first_line = 1};
        ts_skip_numeric_titles(columns, dialect);
        ts_profile_rows(columns->body, dialect, &profile);
        columns->count = profile.count;
        if (!place_columns(&profile, dim, columns))
            return ts_fail(
                error, TS_ERROR_INVALID,
                _("No two columns hold numbers in most rows, so x and y are unknown. Add "
                  "a header that names them."));
    }
    ts_skip_titles(columns, dialect.separator);
    return true;
}
