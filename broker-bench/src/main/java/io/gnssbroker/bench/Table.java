package io.gnssbroker.bench;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Prints a Markdown table, row by row as the results come. */
final class Table {
    Table(String... headings) {
        row((Object[]) headings);
        System.out.println("| --- " + "| ---: ".repeat(headings.length - 1) + "|");
    }

    void row(Object... cells) {
        System.out.println(Arrays.stream(cells).map(Table::text).collect(Collectors.joining(" | ", "| ", " |")));
    }

    static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    static <T> String range(List<T> runs, ToDoubleFunction<T> figure) {
        DoubleSummaryStatistics all = runs.stream().mapToDouble(figure).summaryStatistics();
        return all.getMin() == all.getMax() ? "" : text(all.getMin()) + "-" + text(all.getMax());
    }

    private static String text(Object cell) {
        if (cell instanceof Double value) {
            return String.format(Locale.ROOT, value >= 100 ? "%.0f" : value >= 10 ? "%.1f" : "%.2f", value);
        }
        return cell.toString();
    }
}
