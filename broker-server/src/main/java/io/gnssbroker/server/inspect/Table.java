package io.gnssbroker.server.inspect;

import io.gnssbroker.server.log.Logging;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Columns for a terminal. Cells stay text, whatever they hold, and numbers are set to the right. */
final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    Table(String... headings) {
        add((Object[]) headings);
    }

    void add(Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> Logging.printable(String.valueOf(cell)))
                .toList());
    }

    /** Prints an empty line and the table, unless it has no rows. */
    void print(PrintWriter out) {
        if (rows.size() == 1) {
            return;
        }
        StringBuilder format = new StringBuilder();
        for (int i = 0; i < rows.get(0).size(); i++) {
            int column = i;
            int width = rows.stream()
                    .mapToInt(row -> row.get(column).length())
                    .max()
                    .orElseThrow();
            boolean numbers =
                    rows.stream().skip(1).allMatch(row -> row.get(column).matches("[0-9.]*|-"));
            format.append(numbers ? "%" : "%-").append(width).append("s  ");
        }
        out.println();
        rows.forEach(
                row -> out.println(format.toString().formatted(row.toArray()).stripTrailing()));
    }

    /** Prints one finding, under a heading such as its code, wrapped to fit a terminal. */
    static void printFinding(PrintWriter out, String heading, String message) {
        out.println("! " + Logging.printable(heading));
        out.print(Logging.printable(message).replaceAll("(\\S.{0,75}|\\S+)(?: +|$)", "    $1\n"));
    }
}
