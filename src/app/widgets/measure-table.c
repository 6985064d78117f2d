#include "app/widgets/measure-table.h"

#include <math.h>

#include "app/model/numerals.h"
#include "app/widgets/measure-rows.h"

#define DIGITS 4
#define MOST_DECIMALS 6
#define FEWEST_CHARACTERS 5

typedef struct {
    TsMeasureTable *table;
    const TsMeasureColumn *measure;
    GtkColumnViewColumn *widget;
    GHashTable *cells; /* the GtkListItems that have a row */
    int decimals;      /* or −1 where the values are too small for any */
    int characters;
} Column;

struct _TsMeasureTable {
    GtkBox parent;
    TsSession *session;
    TsMeasureRows *rows;
    GtkSingleSelection *selection;
    GPtrArray *columns;
    uint32_t chosen;
    bool following;      /* the session, so that a change of selection is not the user's */
    const Column *asked; /* whose sorter compared last */

    GtkColumnView *measures_view;
    GtkLabel *measures_caption;
};

G_DEFINE_FINAL_TYPE(TsMeasureTable, ts_measure_table, GTK_TYPE_BOX)

static char *cell_text(const Column *column, double value)
{
    if (isnan(value))
        return g_strdup("–");
    return column->decimals < 0 ? ts_readout_value(value, DIGITS - 1)
                                : ts_readout_fixed(value, column->decimals);
}

static void fill_cell(const Column *column, GtkListItem *cell)
{
    const TsMeasure *row =
        ts_measure_rows_at(column->table->rows, gtk_list_item_get_position(cell));
    GtkInscription *label = GTK_INSCRIPTION(gtk_list_item_get_child(cell));
    g_autofree char *text = row ? cell_text(column, ts_measure_value(row, column->measure)) : NULL;

    gtk_inscription_set_min_chars(label, column->characters);
    gtk_inscription_set_text(label, text);
}

static void fill_cells(TsMeasureTable *table)
{
    for (guint i = 0; i < table->columns->len; i++) {
        const Column *column = g_ptr_array_index(table->columns, i);
        GHashTableIter cells;
        void *cell;
        for (g_hash_table_iter_init(&cells, column->cells);
             g_hash_table_iter_next(&cells, &cell, NULL);)
            fill_cell(column, cell);
    }
}

static void setup_cell(Column *column G_GNUC_UNUSED, GtkListItem *cell)
{
    gtk_list_item_set_child(cell, g_object_new(GTK_TYPE_INSCRIPTION, "xalign", 1.0F, NULL));
}

static void bind_cell(Column *column, GtkListItem *cell)
{
    g_hash_table_add(column->cells, cell);
    fill_cell(column, cell);
}

static void unbind_cell(Column *column, GtkListItem *cell)
{
    g_hash_table_remove(column->cells, cell);
}

/* A column has the same decimals throughout, so that its points line up. */
static void suit_column(Column *column, const TsMeasures *measures)
{
    int dim = MAX(measures->dim, 2);
    double largest = 0;

    for (size_t i = 0; i < measures->count; i++)
        largest = fmax(largest, fabs(ts_measure_value(&measures->rows[i], column->measure)));
    bool whole = !column->measure->length_powers[dim - 2] || largest == 0;
    double decimals = whole ? 0 : fmax(DIGITS - 1 - floor(log10(largest)), 0);
    column->decimals = decimals > MOST_DECIMALS ? -1 : (int)decimals;

    g_autofree char *longest = cell_text(column, -largest);
    column->characters = MAX((int)g_utf8_strlen(longest, -1), FEWEST_CHARACTERS);
    gtk_column_view_column_set_title(column->widget, _(column->measure->titles[dim - 2]));
    gtk_column_view_column_set_visible(column->widget, column->measure->min_dim <= dim);
}

static void select_chosen(TsMeasureTable *table)
{
    guint place = ts_measure_rows_find(table->rows, table->chosen);
    GtkWidget *list = gtk_widget_get_last_child(GTK_WIDGET(table->measures_view));

    table->following = true;
    gtk_single_selection_set_selected(table->selection, place);
    table->following = false;
    if (place != GTK_INVALID_LIST_POSITION)
        gtk_widget_activate_action(list, "list.scroll-to-item", "u", place);
}

static void row_selected(TsMeasureTable *table)
{
    const TsMeasure *row =
        ts_measure_rows_at(table->rows, gtk_single_selection_get_selected(table->selection));

    if (table->following)
        return;
    table->chosen = row ? (uint32_t)row->label : 0;
    ts_session_show_object(table->session, table->chosen);
}

/* GTK 4.8 does not tell which heading was clicked. But its sorter asks that column's first, and
 * reverses the answer for a descending order. */
static int note_column(const void *a G_GNUC_UNUSED, const void *b G_GNUC_UNUSED, void *column)
{
    ((Column *)column)->table->asked = column;
    return -1;
}

static void heading_clicked(TsMeasureTable *table, GtkSorterChange change G_GNUC_UNUSED,
                            GtkSorter *sorter)
{
    GtkOrdering order = gtk_sorter_compare(sorter, table, table->rows);

    ts_measure_rows_sort(table->rows, order ? table->asked->measure : ts_measure_columns,
                         order > 0);
    fill_cells(table);
    select_chosen(table);
}

static char *caption(const TsSession *session)
{
    const TsMeasures *measures = ts_measurer_table(session->measurer);
    const char *units = ts_session_frame(session)->units,
               *problem = ts_measurer_problem(session->measurer);

    if (ts_measurer_busy(session->measurer) ||
        (!measures && ts_pipeline_computing(session->pipeline)))
        return g_strdup(_("Measuring…"));
    if (!measures)
        return g_utf8_make_valid(problem ? problem : "", -1);

    GString *text = g_string_new(NULL);
    g_string_printf(text, ngettext("%zu object", "%zu objects", measures->count), measures->count);
    if (*units)
        g_string_append_printf(text, _(", in %s"), units);
    if (measures->missed)
        g_string_append_printf(
            text,
            ngettext(". %zu more is too small for this grid: add nodes under Grid",
                     ". %zu more are too small for this grid: add nodes under Grid",
                     measures->missed),
            measures->missed);
    return g_string_free(text, FALSE);
}

static void session_changed(TsMeasureTable *table)
{
    const TsSession *session = table->session;
    TsMeasures *measures = ts_measurer_table(session->measurer);
    bool shown = ts_session_shows_objects(session),
         is_new = measures != ts_measure_rows_get(table->rows);

    gtk_widget_set_visible(GTK_WIDGET(table), shown);
    if (shown) {
        g_autofree char *text = caption(session);
        gtk_label_set_label(table->measures_caption, text);
    }
    if (is_new) {
        for (guint i = 0; measures && i < table->columns->len; i++)
            suit_column(g_ptr_array_index(table->columns, i), measures);
        table->following = true;
        ts_measure_rows_set(table->rows, measures);
        fill_cells(table);
    }
    if (is_new || table->chosen != session->style.object) {
        table->chosen = session->style.object;
        select_chosen(table);
    }
}

static void add_column(TsMeasureTable *table, const TsMeasureColumn *measure)
{
    Column *column = g_new(Column, 1);
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_autoptr(GtkColumnViewColumn) widget =
        gtk_column_view_column_new(_(measure->titles[0]), factory);
    g_autoptr(GtkSorter) sorter = GTK_SORTER(gtk_custom_sorter_new(note_column, column, NULL));

    *column = (Column){table, measure, widget, g_hash_table_new(NULL, NULL), 0, FEWEST_CHARACTERS};
    g_ptr_array_add(table->columns, column);
    g_signal_connect_swapped(factory, "setup", G_CALLBACK(setup_cell), column);
    g_signal_connect_swapped(factory, "bind", G_CALLBACK(bind_cell), column);
    g_signal_connect_swapped(factory, "unbind", G_CALLBACK(unbind_cell), column);
    gtk_column_view_column_set_sorter(widget, sorter);
    gtk_column_view_column_set_expand(widget, TRUE);
    gtk_column_view_column_set_visible(widget, measure->min_dim <= 2);
    gtk_column_view_append_column(table->measures_view, widget);
}

/* Each title stands over its numbers, after the arrow. Headings have no interface of their own. */
static void dress_headings(TsMeasureTable *table)
{
    GtkWidget *heading =
        gtk_widget_get_first_child(gtk_widget_get_first_child(GTK_WIDGET(table->measures_view)));

    for (guint i = 0; heading && i < table->columns->len;
         i++, heading = gtk_widget_get_next_sibling(heading)) {
        const Column *column = g_ptr_array_index(table->columns, i);
        gtk_widget_set_tooltip_text(heading, _(column->measure->help));
        GtkWidget *box = gtk_widget_get_first_child(heading);
        gtk_widget_set_halign(box, GTK_ALIGN_END);
        if (GTK_IS_BOX(box))
            gtk_box_reorder_child_after(GTK_BOX(box), gtk_widget_get_last_child(box), NULL);
    }
}

void ts_measure_table_set_session(TsMeasureTable *table, TsSession *session)
{
    table->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(session_changed), table,
                            G_CONNECT_SWAPPED);
}

static void column_free(void *column)
{
    g_hash_table_unref(((Column *)column)->cells);
    g_free(column);
}

static void ts_measure_table_dispose(GObject *object)
{
    TsMeasureTable *table = TS_MEASURE_TABLE(object);

    if (table->selection) {
        g_signal_handlers_disconnect_by_data(gtk_column_view_get_sorter(table->measures_view),
                                             table);
        g_signal_handlers_disconnect_by_data(table->selection, table);
        gtk_column_view_set_model(table->measures_view, NULL);
    }
    g_clear_object(&table->selection);
    G_OBJECT_CLASS(ts_measure_table_parent_class)->dispose(object);
}

static void ts_measure_table_finalize(GObject *object)
{
    TsMeasureTable *table = TS_MEASURE_TABLE(object);

    g_clear_object(&table->session);
    g_object_unref(table->rows);
    g_ptr_array_unref(table->columns);
    G_OBJECT_CLASS(ts_measure_table_parent_class)->finalize(object);
}

static void ts_measure_table_class_init(TsMeasureTableClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    G_OBJECT_CLASS(class)->dispose = ts_measure_table_dispose;
    G_OBJECT_CLASS(class)->finalize = ts_measure_table_finalize;
    gtk_widget_class_set_css_name(widget_class, "measures");
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/tauscope/Tauscope/measure-table.ui");
    gtk_widget_class_bind_template_child(widget_class, TsMeasureTable, measures_view);
    gtk_widget_class_bind_template_child(widget_class, TsMeasureTable, measures_caption);
}

static bool is_coordinate(const TsMeasureColumn *measure)
{
    return g_pattern_match_simple("*-?", measure->name);
}

static void ts_measure_table_init(TsMeasureTable *table)
{
    gtk_widget_init_template(GTK_WIDGET(table));
    table->rows = g_object_new(TS_TYPE_MEASURE_ROWS, NULL);
    table->selection = g_object_new(GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect",
                                    TRUE, "model", table->rows, NULL);
    table->columns = g_ptr_array_new_with_free_func(column_free);

    /* The picture shows where an object is, so the coordinates may be the ones out of sight. */
    for (int last = 0; last < 2; last++)
        for (const TsMeasureColumn *measure = ts_measure_columns; measure->name; measure++)
            if (is_coordinate(measure) == last)
                add_column(table, measure);
    dress_headings(table);
    gtk_column_view_set_model(table->measures_view, GTK_SELECTION_MODEL(table->selection));
    g_signal_connect_swapped(table->selection, "notify::selected", G_CALLBACK(row_selected), table);
    g_signal_connect_swapped(gtk_column_view_get_sorter(table->measures_view), "changed",
                             G_CALLBACK(heading_clicked), table);
}
