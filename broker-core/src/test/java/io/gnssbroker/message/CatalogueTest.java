package io.gnssbroker.message;

import static io.gnssbroker.frame.Protocol.NE;
import static io.gnssbroker.frame.Protocol.NMEA;
import static io.gnssbroker.frame.Protocol.RTCM3;
import static io.gnssbroker.frame.Protocol.SBP;
import static io.gnssbroker.frame.Protocol.UBX;
import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.frame.Frame;
import org.junit.jupiter.api.Test;

class CatalogueTest {
    @Test
    void namesAndNumbersMapBothWays() {
        assertThat(Catalogue.name(SBP, 0x0045)).isEqualTo("MSG_OBS_DEP_A");
        assertThat(Catalogue.name(UBX, 0x0107)).isEqualTo("NAV-PVT");
        assertThat(Catalogue.name(NE, 0x0200)).isEqualTo("GNSS_RAW");
        assertThat(Catalogue.type(SBP, "msg_heartbeat")).isEqualTo(0xFFFF);
        assertThat(Catalogue.types(SBP)).hasSize(242).isSorted();
        assertThat(Catalogue.types(RTCM3)).contains(1005, 1019, 1046, 1137, 4062);
    }

    @Test
    void otherMessagesHaveNoName() {
        assertThat(Catalogue.name(RTCM3, 1005)).isNull();
        assertThat(Catalogue.name(SBP, 0x1234)).isNull();
        assertThat(Catalogue.name(NMEA, Frame.NONE)).isNull();
        assertThat(Catalogue.type(UBX, "MSG_OBS")).isEqualTo(Frame.NONE);
        assertThat(Catalogue.role(SBP, 0x1234)).isEqualTo(Role.UNKNOWN);
    }

    @Test
    void whatChangesADeviceIsDangerous() {
        assertThat(Catalogue.isDangerous(SBP, Catalogue.type(SBP, "MSG_RESET"))).isTrue();
        assertThat(Catalogue.isDangerous(SBP, Catalogue.type(SBP, "MSG_FLASH_DONE")))
                .isTrue();
        assertThat(Catalogue.isDangerous(SBP, Catalogue.type(SBP, "MSG_OBS"))).isFalse();
        assertThat(Catalogue.isDangerous(UBX, Catalogue.type(UBX, "AID-ALP"))).isTrue();
        assertThat(Catalogue.isDangerous(UBX, 0x0657)).isTrue();
        assertThat(Catalogue.isDangerous(UBX, Catalogue.type(UBX, "RXM-PMP"))).isFalse();
    }
}
