package io.gnssbroker.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.cli.Main;
import io.gnssbroker.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DebianPackageIT {
    private static final String CONFIG = "/etc/gnss-broker/broker.yaml";
    private static final String ENABLED = "/etc/systemd/system/multi-user.target.wants/gnss-broker.service";

    /** No systemd runs in the sandbox. This one says that it does, and notes what it is asked to start and stop. */
    private static final String STAND_IN_SYSTEMD = """
            dpkg --purge gnss-broker
            rm -f /usr/sbin/policy-rc.d /var/lib/man-db/auto-update
            mkdir -p /run/systemd/system
            touch /run/asked
            cat >/usr/local/bin/systemctl <<'END'
            #!/bin/sh
            case " $* " in
              *" restart "* | *" stop "*) echo "$@" >>/run/asked ;;
              *" daemon-reload "*) ;;
              *" is-active "*) exit 3 ;;
              *) SYSTEMD_OFFLINE=1 exec /bin/systemctl "$@" ;;
            esac
            END
            chmod +x /usr/local/bin/systemctl
            """;

    @TempDir
    Path scratch;

    @Test
    void lintianHasNoErrorOrWarning() throws Exception {
        Program.run("lintian", "--fail-on", "error,warning", Built.DEB).ok();
    }

    @Test
    void theServiceRunsAsInstalledAndReloadsOntoASerialPort() throws Exception {
        try (Sandbox machine = installed()) {
            assertThat(machine.run("systemd-analyze verify gnss-broker.service"))
                    .isEqualTo(new Program.Result(0, "", ""));
            machine.run("systemd-analyze security --offline=true --threshold=25 gnss-broker.service")
                    .ok();
            assertThat(machine.run("id -nG gnss-broker").ok()).isEqualTo("gnss-broker dialout");
            assertThat(machine.run("stat -c '%U:%G %a' /etc/gnss-broker").ok()).isEqualTo("root:gnss-broker 750");

            // systemd makes these two.
            machine.run("install -d -o gnss-broker /var/cache/gnss-broker /var/lib/gnss-broker")
                    .ok();
            Program service = machine.start("echo $$ >/run/main.pid; exec "
                    + asService(unit("ExecStart").get(0)));
            int port = service.httpPort();
            assertThat(machine.run("ss -Hltun | awk '{print $5}'").ok()).matches("\\S*127.0.0.1]?:8080");

            machine.run("echo 'sorces: {}' >" + CONFIG).ok();
            assertThat(machine.run(reload()).err()).contains("sorces");

            machine.plugInReceiver();
            machine.run("echo 'sources: {base: serial:///dev/receiver}' >" + CONFIG)
                    .ok();
            machine.run(reload()).ok();
            machine.awaitReceiver(port);
            assertThat(machine.nativeLibraries("/run/main.pid"))
                    .hasSize(2)
                    .allMatch(file -> file.startsWith("/var/cache/gnss-broker/"));

            machine.run("kill $(cat /run/main.pid)").ok();
            service.result().ok();

            machine.run("echo 'sorces: {}' >" + CONFIG).ok();
            assertThat(unit("RestartPreventExitStatus"))
                    .containsExactly(String.valueOf(
                            machine.run(asService(unit("ExecStart").get(0))).exitCode()));
        }
    }

    @Test
    void anUpgradeKeepsTheConfigAndAPurgeKeepsOnlyRecordings() throws Exception {
        try (Sandbox machine = installed()) {
            assertThat(asked(machine)).contains("restart gnss-broker.service");
            machine.run("test -e " + ENABLED).ok();

            machine.run("""
                    echo 'http: off' >%s
                    mkdir -p /var/lib/gnss-broker /var/cache/gnss-broker
                    touch /var/lib/gnss-broker/recording /var/cache/gnss-broker/archive
                    dpkg-deb --raw-extract /srv/*.deb /srv/next
                    sed -i 's/^Version: .*/Version: 999/' /srv/next/DEBIAN/control
                    dpkg-deb -Znone --build /srv/next /run/next.deb
                    dpkg --install /run/next.deb
                    """.formatted(CONFIG)).ok();
            assertThat(machine.run("dpkg-query -W gnss-broker").ok()).endsWith("999");
            assertThat(machine.run("cat " + CONFIG).ok()).isEqualTo("http: off");
            assertThat(asked(machine)).contains("restart").doesNotContain("stop");

            machine.run("systemctl disable gnss-broker; dpkg --install /run/next.deb; test ! -L " + ENABLED)
                    .ok();
            assertThat(asked(machine)).as("a disabled service stays stopped").isEmpty();

            machine.run("dpkg --remove gnss-broker").ok();
            assertThat(asked(machine)).contains("stop gnss-broker.service");
            assertThat(machine.run("cat " + CONFIG).ok()).isEqualTo("http: off");

            machine.run("dpkg --purge gnss-broker").ok();
            assertThat(machine.run(
                                    "find /etc /usr/bin /usr/share /lib/systemd /var/cache /var/lib -maxdepth 4 -path '*gnss-broker*'")
                            .ok()
                            .lines())
                    .containsExactly("/var/lib/gnss-broker", "/var/lib/gnss-broker/recording");
            assertThat(machine.run("dpkg-statoverride --list").out()).doesNotContain("gnss-broker");
        }
    }

    @Test
    void theManPageAndTheCompletionKnowEveryCommand() throws Exception {
        Program.run("dpkg-deb", "--extract", Built.DEB, scratch).ok();
        Program.Result page = Program.run("man", "--warnings", "-M", scratch.resolve("usr/share/man"), "gnss-broker");
        assertThat(page.err()).isEmpty();
        Main.commandLine().getSubcommands().forEach((name, command) -> {
            assertThat(page.ok()).contains("gnss-broker " + name);
            command.getCommandSpec().options().stream()
                    .filter(option -> !option.hidden())
                    .forEach(option -> assertThat(page.ok()).contains(option.longestName()));
        });

        assertThat(completions("''"))
                .containsAll(Main.commandLine().getSubcommands().keySet());
        assertThat(completions("run --so")).containsExactly("--source");
    }

    private List<String> completions(String typed) throws Exception {
        String script = """
                source "$0"
                COMP_WORDS=(gnss-broker %s)
                COMP_LINE=${COMP_WORDS[*]}
                COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                _complete_gnss-broker
                echo "${COMPREPLY[@]}"
                """.formatted(typed);
        Path file = scratch.resolve("usr/share/bash-completion/completions/gnss-broker");
        return List.of(Program.run("bash", "-c", script, file).ok().split(" "));
    }

    private Sandbox installed() throws Exception {
        List.of("dpkg", "systemd-analyze").forEach(Needs::program);
        Sandbox machine = new Sandbox(scratch, Built.DEB);
        try {
            machine.run(STAND_IN_SYSTEMD + "dpkg --install /srv/*.deb").ok();
            return machine;
        } catch (AssertionError e) {
            machine.close();
            throw e;
        }
    }

    /** Returns what systemd has been asked since the last call. */
    private static String asked(Sandbox machine) throws Exception {
        return machine.run("cat /run/asked; : >/run/asked").ok();
    }

    private static String reload() throws IOException {
        StringBuilder script = new StringBuilder("MAINPID=$(cat /run/main.pid)\n");
        for (String command : unit("ExecReload")) {
            script.append(asService(command)).append('\n');
        }
        return script.toString();
    }

    /** Runs a command as the unit would, short of its sandboxing. No class archive is made, to save time. */
    private static String asService(String command) throws IOException {
        return "setpriv --reuid %s --regid %s --groups %s --no-new-privs --bounding-set -all env -C %s %s %s %s"
                .formatted(
                        unit("User").get(0),
                        unit("Group").get(0),
                        unit("SupplementaryGroups").get(0),
                        unit("WorkingDirectory").get(0),
                        String.join(" ", unit("Environment")),
                        "GNSS_BROKER_CDS=off",
                        command);
    }

    private static List<String> unit(String key) throws IOException {
        return Files.readAllLines(Built.source("deploy/systemd/gnss-broker.service")).stream()
                .filter(line -> line.startsWith(key + "="))
                .map(line -> line.substring(key.length() + 1))
                .toList();
    }
}
