package io.gnssbroker.deploy;

import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A throwaway copy of this machine, with a loopback, processes and ptys of its own. Nothing done in it reaches the real
 * files or the real systemd, and whatever runs in it ends with it. It needs root.
 */
final class Sandbox implements AutoCloseable {
    private static final String SENTENCE = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";

    private final List<Program> started = new ArrayList<>();
    private final String init;

    /** Takes an empty folder, and files to put in {@code /srv}. */
    Sandbox(Path scratch, Path... files) throws Exception {
        List.of("ip", "socat", "curl", "setpriv", "nsenter").forEach(Needs::program);
        List<Object> command = new ArrayList<>(List.of(
                Needs.program("unshare"),
                "--mount",
                "--net",
                "--pid",
                "--kill-child",
                "sh",
                Path.of(Sandbox.class.getResource("sandbox.sh").toURI()),
                scratch));
        command.addAll(List.of(files));
        Program holder = new Program(Map.of(), command);
        started.add(holder);
        if (!holder.logs("the sandbox is ready")) {
            String reason = holder.log();
            close();
            throw Needs.missing("root, namespaces and overlayfs: " + reason);
        }
        init = ProcessHandle.of(holder.pid())
                .flatMap(unshare -> unshare.children().findFirst())
                .map(child -> Long.toString(child.pid()))
                .orElseThrow();
    }

    /** Starts a shell script, which ends at its first failing command. */
    Program start(String script) throws IOException {
        Program program = new Program(
                Map.of("PATH", "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"),
                List.of(
                        "nsenter",
                        "--target",
                        init,
                        "--mount",
                        "--net",
                        "--pid",
                        "--root",
                        "--wd",
                        "sh",
                        "-ec",
                        script));
        started.add(program);
        return program;
    }

    Program.Result run(String script) throws Exception {
        return start(script).result();
    }

    /** Plugs in a receiver at {@code /dev/receiver}, which only root and the group dialout may open. */
    void plugInReceiver() throws IOException {
        start("while printf '%s\\r\\n' '" + SENTENCE + "'; do sleep 0.2; done"
                        + " | socat -d -d -u stdin pty,raw,echo=0,link=/dev/receiver,group=dialout,mode=660")
                .awaitLog("starting data transfer");
    }

    /** Waits until the broker on this port has relayed the receiver's sentences. */
    void awaitReceiver(int httpPort) {
        Program.patiently()
                .until(() -> run("curl -s 127.0.0.1:" + httpPort + "/api/v1/topics")
                        .out()
                        .contains("/nmea/GP/GGA"));
    }

    /** Returns the native libraries from the jar that the process in this pid file has loaded. */
    List<String> nativeLibraries(String pidFile) throws Exception {
        return run("grep -oE '/\\S*(netty|jSerialComm)\\S*\\.so' /proc/$(cat " + pidFile + ")/maps | sort -u")
                .ok()
                .lines()
                .toList();
    }

    @Override
    public void close() throws IOException {
        for (Program program : started) {
            program.close();
        }
    }
}
