package io.gnssbroker.server.device;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.config.Units;
import io.gnssbroker.server.device.ubx.AlpFile;
import io.gnssbroker.server.http.Routes;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets those with the right send commands to a source. */
public final class Devices implements Feature {
    /** Longer than any pause in a command, and short enough that a console left open locks nobody out. */
    private static final Duration DEFAULT_IDLE_LIMIT = Duration.ofSeconds(60);

    private final Hub hub;
    private final Access access;

    public Devices(Hub hub, Routes routes, Access access) {
        this.hub = hub;
        this.access = access;
        new DeviceRoutes(hub, access).addTo(routes);
    }

    /** A reload leaves an unchanged source running, but has it read its AlmanacPlus file again. */
    @Override
    public Change configure(Settings top) {
        return () -> hub.links()
                .forEach(link -> link.attachment(Desk.class)
                        .flatMap(desk -> desk.duty(AlpServer.class))
                        .ifPresent(AlpServer::refresh));
    }

    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() ? desk(link) : PassThrough.read(link, access);
    }

    private static Desk desk(Link link) {
        Settings settings = link.settings();
        List<Order> orders = new ArrayList<>(settings.list("init", Order::parse));
        List<Attachment> duties = new ArrayList<>();
        settings.path("alp-file").ifPresent(path -> {
            duties.add(new AlpServer(link, path));
            orders.add(new Order(AlpFile.activation()));
        });
        if (!orders.isEmpty()) {
            duties.add(new Init(List.copyOf(orders)));
        }
        return new Desk(link, settings.get("control-idle", Units::duration).orElse(DEFAULT_IDLE_LIMIT), duties);
    }
}
