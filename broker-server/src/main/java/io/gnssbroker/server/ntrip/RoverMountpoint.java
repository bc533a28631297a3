package io.gnssbroker.server.ntrip;

import io.gnssbroker.server.config.LinkConfig;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Rights;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code ntrip-listen://HOST:PORT/MOUNT} as an output: a caster for rovers. */
final class RoverMountpoint extends Mountpoint {
    private final Hub hub;
    private final Listing listing;
    private final boolean saysWhatToSend;
    private final @Nullable String controlled;
    private volatile @Nullable Offer offer;

    /** What each source of the last table is served as, since working that out costs more than the rest of a table. */
    private volatile Map<String, Offer> narrowed = Map.of();

    RoverMountpoint(Link link, Casters casters) {
        super(link, casters);
        hub = link.hub();
        Settings settings = link.settings();
        listing = Listing.read(settings);
        saysWhatToSend = settings.has("topics") || settings.has("corrections");
        controlled =
                settings.keys().contains("control") ? settings.text("control").orElse(null) : null;
    }

    @Override
    public void start() throws IOException {
        offer = Offer.of(link);
        super.start();
    }

    @Override
    public boolean servesEachSource() {
        return endpoint.isEvery();
    }

    @Override
    void answer(Handshake handshake, Caster from) {
        String name = handshake.request().mountpoint();
        String only = sourceOf(name, from);
        if (only != null && !LinkConfig.isName(only)) {
            from.unknown(handshake);
            return;
        }
        Offer asked = offerOf(only);
        boolean exists =
                !endpoint.isEvery() || hub.source(Objects.requireNonNull(only)).isPresent();
        if (!exists || (handshake.request().credentials() == null && !asked.isOnline())) {
            from.unknown(handshake);
            return;
        }
        logIn(handshake, enoughFor(asked), null, account -> {
            if (!asked.isOnline()) {
                from.unknown(handshake);
            } else if (keep(handshake, account)) {
                handshake.stream(link, account.rights(), only);
            }
        });
    }

    /** Returns the mountpoints that this link has online. */
    List<Listing.Entry> online(Caster caster) {
        List<Listing.Entry> entries = new ArrayList<>();
        Map<String, Offer> seen = new HashMap<>();
        for (String name : listing.isListed() ? names(caster) : List.<String>of()) {
            String only = sourceOf(name, caster);
            Offer served = offerOf(only);
            if (only != null) {
                seen.put(only, served);
            }
            List<Link> sources = served.onlineSources();
            if (!sources.isEmpty()) {
                entries.add(new Listing.Entry(listing, name, served, sources, !isOpen(enoughFor(served))));
            }
        }
        narrowed = seen;
        return entries;
    }

    private List<String> names(Caster caster) {
        if (!endpoint.isEvery()) {
            return List.of(endpoint.mountpoint());
        }
        return hub.links().stream()
                .filter(Link::isSource)
                .map(Link::name)
                .filter(name -> isName(name) && !caster.serves(name))
                .toList();
    }

    /**
     * Returns the one source that a mountpoint stands for, or null if the link's keys alone say what it sends. With no
     * such keys it does as any caster does, and gives out what is uploaded under its name.
     */
    private @Nullable String sourceOf(String name, Caster caster) {
        if (saysWhatToSend && !endpoint.isEvery()) {
            return null;
        }
        String uploaded = caster.sourceAt(name);
        if (uploaded != null) {
            return uploaded;
        }
        return endpoint.isEvery() || hub.mayHaveSource(name) ? name : null;
    }

    private Offer offerOf(@Nullable String only) {
        Offer whole = Objects.requireNonNull(offer);
        return only == null ? whole : Objects.requireNonNullElseGet(narrowed.get(only), () -> whole.narrowedTo(only));
    }

    /** A user's own right to send commands is checked when one comes. Among users, anonymous must have it to get in. */
    private Predicate<Rights> enoughFor(Offer asked) {
        return rights -> asked.isReadableWith(rights)
                && (controlled == null || !access.hasUsers() || rights.user() != null || rights.mayControl(controlled));
    }
}
