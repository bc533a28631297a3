package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.auth.Access;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Scheme;
import io.gnssbroker.server.link.Transport;
import io.gnssbroker.server.tls.Tls;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Registers the NTRIP schemes. */
public final class Ntrip implements Feature {
    private final Casters casters;
    private final Interest interest = new Interest();

    public Ntrip(Hub hub, Access access, Tls tls) {
        casters = new Casters(hub, access, tls, interest);
    }

    @Override
    public Map<String, Scheme> schemes() {
        return Map.of(
                "ntrip", this::dial, "ntrips", this::dial, "ntrip-listen", this::listen, "ntrips-listen", this::listen);
    }

    private Transport dial(Link link) {
        return link.isSource() ? new NtripClient(link, interest) : new NtripServer(link);
    }

    private Transport listen(Link link) {
        Mountpoint mountpoint =
                link.isSource() ? new BaseMountpoint(link, casters) : new RoverMountpoint(link, casters);
        casters.claim(mountpoint);
        return mountpoint;
    }

    @Override
    public Change configure(Settings top) {
        List<String> records = top.list("sourcetable", Listing::record);
        return () -> casters.listAlso(records);
    }

    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() ? new Observer(link.name(), interest) : null;
    }

    @Override
    public void close() {
        casters.close();
    }
}
