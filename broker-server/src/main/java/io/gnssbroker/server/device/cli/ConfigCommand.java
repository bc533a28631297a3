package io.gnssbroker.server.device.cli;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.server.device.FieldText;
import io.gnssbroker.server.device.ubx.ConfigItems;
import io.gnssbroker.server.device.ubx.ConfigItems.Layer;
import io.gnssbroker.server.device.ubx.Ublox;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code device TARGET config ...} */
@Command(name = "config", description = "Reads and writes a u-blox 9 or later by key, and saves any u-blox.")
final class ConfigCommand {
    @ParentCommand
    private DeviceCommand device;

    @Command(name = "get", description = "Prints the values of keys.")
    void get(
            @Parameters(arity = "1..*", paramLabel = "KEY", description = "CFG_RATE_MEAS, or 0x30210001.")
                    List<String> names,
            @Option(names = "--layer", paramLabel = "LAYER", description = "ram (the default), bbr, flash or default.")
                    @Nullable
                    Layer layer)
            throws IOException {
        List<Long> keys =
                device.checked(() -> names.stream().map(ConfigItems::key).toList());
        device.talk(talk -> device.print(
                ConfigItems.read(new Ublox(talk), Objects.requireNonNullElse(layer, Layer.RAM), keys), "="));
    }

    @Command(name = "set", description = "Writes keys, all or none.")
    void set(
            @Parameters(arity = "1..*", paramLabel = "KEY=VALUE", description = "Such as CFG_RATE_MEAS=200.")
                    List<String> words,
            @Option(
                            names = "--layer",
                            paramLabel = "LAYER",
                            split = ",",
                            description = "Of ram (the default), bbr and flash.")
                    @Nullable
                    List<Layer> layers)
            throws IOException {
        boolean spaced = words.size() == 2 && !String.join("", words).contains("=");
        List<String> pairs = spaced ? List.of(String.join("=", words)) : words;
        Frame write = device.checked(() ->
                ConfigItems.write(Objects.requireNonNullElse(layers, List.of(Layer.RAM)), FieldText.fields(pairs)));
        device.talk(talk -> new Ublox(talk).demand(write));
        device.say("accepted");
    }

    @Command(name = "save", description = "Makes the present configuration the one that the receiver starts with.")
    void save() throws IOException {
        device.talk(talk -> new Ublox(talk).save());
        device.say("saved");
    }
}
