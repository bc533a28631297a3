package io.gnssbroker.server.device.cli;

import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.sbp.Setting;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code device TARGET settings ...} */
@Command(name = "settings", description = "Lists, reads, writes and saves the settings of an SBP receiver.")
final class SettingsCommand {
    private static final String NAME = "SECTION.NAME";

    @ParentCommand
    private DeviceCommand device;

    @Command(name = "list", description = "Prints every setting.")
    void list() throws IOException {
        device.talk(talk -> device.print(Setting.byName(Piksi.meet(talk).settings()), "="));
    }

    @Command(name = "get", description = "Prints one setting's value.")
    void get(@Parameters(paramLabel = NAME, description = "Such as solution.soln_freq.") String name)
            throws IOException {
        device.checked(() -> Setting.key(name));
        device.talk(talk -> {
            Setting setting = Piksi.meet(talk).get(name);
            if (device.json) {
                device.printJson(Setting.byName(List.of(setting)));
            } else {
                device.say(setting.value());
            }
        });
    }

    @Command(name = "set", description = "Writes a setting, which lasts until the next restart unless it is saved.")
    void set(
            @Parameters(index = "0", paramLabel = NAME, description = "Such as solution.soln_freq.") String name,
            @Parameters(index = "1", paramLabel = "VALUE", description = "Such as 5.") String value,
            @Option(names = "--save", description = "Then save all settings.") boolean save)
            throws IOException {
        Setting wanted = new Setting(name, value);
        device.checked(() -> Piksi.write(wanted));
        device.talk(talk -> {
            Piksi piksi = Piksi.meet(talk);
            piksi.set(wanted);
            if (save) {
                piksi.save();
            }
        });
        device.say(name + " is set" + (save ? ", and the save was sent" : ""));
    }

    @Command(name = "save", description = "Has the receiver write its settings to flash.")
    void save() throws IOException {
        device.talk(talk -> Piksi.meet(talk).save());
        device.say("save sent");
    }
}
