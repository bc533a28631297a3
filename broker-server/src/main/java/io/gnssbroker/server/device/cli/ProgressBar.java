package io.gnssbroker.server.device.cli;

import io.gnssbroker.server.device.talk.Progress;
import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;

/** Shows progress on one line of a terminal, or as an occasional line of a log. It belongs to one thread. */
final class ProgressBar implements Progress, AutoCloseable {
    private static final int WIDTH = 30;

    private final PrintWriter out;
    private final String unit;

    /** Read once: from Java 22 on there may be a console that is no terminal, which then only gets more updates. */
    @SuppressWarnings("SystemConsoleNull")
    private final boolean terminal = System.console() != null;

    private final long period = TimeUnit.MILLISECONDS.toNanos(terminal ? 100 : 5000);
    private long shownAt = System.nanoTime() - period;
    private String shown = "";
    private String latest = "";

    ProgressBar(PrintWriter out, String unit) {
        this.out = out;
        this.unit = unit;
    }

    @Override
    public void at(long done, long total) {
        // SBP does not tell a file's size before its end.
        show(total == UNKNOWN ? done + " " + unit : bar(done, total) + " " + done + " of " + total + " " + unit);
    }

    static String bar(long done, long total) {
        int filled = done >= total ? WIDTH : (int) (WIDTH * done / total);
        return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "]";
    }

    void show(String text) {
        latest = text;
        if (System.nanoTime() - shownAt >= period) {
            draw();
        }
    }

    private void draw() {
        out.print(terminal ? "\r" + latest + " ".repeat(Math.max(0, shown.length() - latest.length())) : latest + "\n");
        out.flush();
        shown = latest;
        shownAt = System.nanoTime();
    }

    @Override
    public void close() {
        if (!shown.equals(latest)) {
            draw();
        }
        if (terminal && !shown.isEmpty()) {
            out.println();
        }
    }
}
