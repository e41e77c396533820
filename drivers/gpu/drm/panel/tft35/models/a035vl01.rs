// SPDX-License-Identifier: GPL-2.0

//! AUO A035VL01, 800x480.

pub(crate) mod analog;

use super::*;
use analog::Analog;

pub(crate) const MODEL: Model = Model {
    compatible: c"auo,a035vl01",
    vendor: &Vendor::AUO,
    size_mm: (76, 45),
    rails: &[
        // The datasheet's T2, below 100 us, is taken for the gap between the two rails, and its T3
        // for VDD's rise time. Source: assumed.
        Rail::new(c"vddio-supply", Rail::LOGIC, 1650, 3600).rising_in(0),
        Rail::new(c"vdd-supply", 1, 3100, 3500).rising_in(500),
    ],
    // The times are the datasheet's, under its names T4 to T10. Which edges they lie between is our
    // reading. Source: assumed.
    waits: Waits {
        // T4 for the supplies, then T5 for the pulse.
        reset_hold: 5_000 + 50,
        // T6.
        reset_recovery: 120_000,
        // T9. T10, between the rails, is as long.
        reset_to_fall: 1_000,
        ..Waits::DEFAULT
    },
    has_sleep_state: true,
    protocol: Protocol {
        frame: Frame::Dbi,
        // A cycle of 66 ns.
        bus: spi::Requirements {
            // The datasheet allows 15 MHz. Mainline sends DBI commands no faster than this.
            max_hz: 10_000_000,
            select_ns: 60,
            gap_ns: 40,
        },
    },
    configure: |node| configure(node, &DATASHEET),
    describe,
};

/// The recommended sequence waits this long, though the command itself needs only 10 ms.
const SOFT_RESET_MS: u16 = 120;
const SLEEP_OUT_MS: u16 = 120;
/// The datasheet's T8.
const SLEEP_IN_MS: u16 = 70;

/// What a product that is built around this panel may do in its own way.
pub(crate) struct Variant {
    pub(crate) modes: &'static [Mode],
    pub(crate) sample_rising: bool,
    pub(crate) analog: Analog,
    /// Commands that follow the voltages.
    pub(crate) extra: &'static [(u8, &'static [u8])],
}

const DATASHEET: Variant = Variant {
    modes: &MODES,
    // The sources disagree on the clock edge. Source: assumed.
    sample_rising: true,
    analog: Analog::RECOMMENDED,
    extra: &[],
};

pub(crate) const LIMITS: Limits = Limits {
    clock_hz: (20_000_000, 30_000_000),
    h: AxisLimits {
        front: (2, 52),
        sync: (2, 52),
        back: (2, 52),
        total: (824, 956),
        rate_hz: (24_200, 31_300),
        ..AxisLimits::any(800)
    },
    v: AxisLimits {
        front: (2, 4),
        sync: (2, 4),
        back: (2, 4),
        total: (486, 492),
        rate_hz: (50, 65),
        ..AxisLimits::any(480)
    },
};

pub(crate) const H: Axis = Axis::new(800, 50, 20, 50);
pub(crate) const V: Axis = Axis::new(480, 3, 2, 3);

pub(crate) const MODES: [Mode; 2] = [
    Mode::new(&LIMITS, 27_000_000, H, V),
    // This is 50.1 Hz, because 50 Hz is the lower limit and a host may round its clock down.
    Mode::new(&LIMITS, 22_500_000, H, V),
];

const SOFT_RESET: u8 = 0x01;
const SLEEP_IN: u8 = 0x10;
const SLEEP_OUT: u8 = 0x11;
const GAMMA_ENABLE: u8 = 0x26;
const DISPLAY_OFF: u8 = 0x28;
const DISPLAY_ON: u8 = 0x29;
const SCAN_DIRECTION: u8 = 0x36;
const HV_DE_MODE: u8 = 0xb1;
const VGH_VGL: u8 = 0xc1;
const VCOM: u8 = 0xc5;
const GVDD_GVSS: u8 = 0xc6;
const NGVDD_NGVSS: u8 = 0xc7;
const GAMMA_POSITIVE: u8 = 0xe0;
const GAMMA_NEGATIVE: u8 = 0xe1;
const GAMMA_SOURCE: u8 = 0xf2;
const TWO_DOT: u8 = 0xfd;

bitfield! {
    struct ScanDirection(u8) {
        7:7 my;
        6:6 mx;
    }
}

bitfield! {
    /// The first parameter of B1h.
    struct HvDeMode(u8) {
        2:2 always_set;
        1:1 hv;
    }
}

pub(crate) fn configure(node: &mut PanelNode<'_>, variant: &Variant) -> Result<(Video, Program)> {
    let adjustable = Adjustable {
        syncs: false,
        clock_edge: true,
        sample_rising: variant.sample_rising,
    };

    node.needs_serial(c"compatible", true);

    let (format, _) = node.bus(false);
    let sync = node.sync_mode(SyncMode::De, [SyncMode::De, SyncMode::Hv]);
    let video = node.video(format, sync, variant.modes, adjustable, &|_| false)?;
    let analog = variant.analog.with_properties(&node.properties);

    Ok((
        video,
        program(&video, node.flips(true), &analog, variant.extra)?,
    ))
}

fn program(
    video: &Video,
    [mx, my]: [bool; 2],
    analog: &Analog,
    extra: &[(u8, &[u8])],
) -> Result<Program> {
    let timing = &video.first.timing;
    let hv = video.sync == SyncMode::Hv;
    let mode = HvDeMode::zeroed().with_always_set(true).with_hv(hv).into();

    let scan = (
        SCAN_DIRECTION,
        &[ScanDirection::zeroed().with_mx(mx).with_my(my).into()][..],
    );
    let blanking = if hv {
        [
            mode,
            timing.h.start().try_into()?,
            timing.v.start().try_into()?,
        ]
    } else {
        [mode, 0, 0]
    };
    let blanking = (HV_DE_MODE, &blanking[..]);

    let [vcom, positive_reference, negative_reference] = analog.voltages();
    // The datasheet recommends C1h, F2h, 26h and FDh with these values, and does not explain them.
    let voltages: [(u8, &[u8]); 4] = [
        (VGH_VGL, &[0xa8, 0xb1, 0x45, 0x04]),
        (VCOM, &vcom),
        (GVDD_GVSS, &positive_reference),
        (NGVDD_NGVSS, &negative_reference),
    ];
    let picture: [(u8, &[u8]); 7] = [
        (GAMMA_SOURCE, &[0x00, 0x00, 0x82]),
        (GAMMA_ENABLE, &[0x08]),
        (GAMMA_POSITIVE, &analog.positive_gamma),
        (GAMMA_NEGATIVE, &analog.negative_gamma),
        (GAMMA_ENABLE, &[0x08]),
        (TWO_DOT, &[0x00, 0x08]),
        (DISPLAY_ON, &[]),
    ];
    let mut program = Program::default();

    program
        .init
        .write(&[(SOFT_RESET, &[])])?
        .wait_ms(SOFT_RESET_MS)
        .write(&voltages)?
        .write(extra)?;
    if mx || my {
        program.init.write(&[scan])?;
    }
    if hv {
        program.init.write(&[blanking])?;
    }

    // The pixel clock must not stop while the panel is awake, so it only wakes under video.
    program
        .start
        .write(&[(SLEEP_OUT, &[])])?
        .wait_ms(SLEEP_OUT_MS)
        .write(&picture)?;
    program
        .stop
        .write(&[(DISPLAY_OFF, &[]), (SLEEP_IN, &[])])?
        .wait_ms(SLEEP_IN_MS);

    // Sleep-out goes last here, so that its wait holds nothing up.
    program
        .refresh
        .write(&voltages)?
        .write(extra)?
        .write(&[scan, blanking])?
        .write(&picture)?
        .write(&[(SLEEP_OUT, &[])])?
        .wait_ms(SLEEP_OUT_MS);

    Ok(program)
}

pub(crate) fn describe(write: &Write, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const FIELDS: &[(u8, u8, &str)] = &[
        (SCAN_DIRECTION, ScanDirection::MX_MASK, "MX"),
        (SCAN_DIRECTION, ScanDirection::MY_MASK, "MY"),
        (HV_DE_MODE, HvDeMode::HV_MASK, "HV"),
    ];

    write.describe(FIELDS, f)?;
    f.write_str(match (write.address, write.data()) {
        (VCOM, &[source, _]) | (GVDD_GVSS | NGVDD_NGVSS, &[_, source])
            if source & analog::FROM_REGISTER == 0 =>
        {
            " as the factory has stored it"
        }
        (VCOM, &[_, code]) => return analog::VCOM.describe(code, f),
        (GVDD_GVSS, &[high, low]) => {
            return analog::GVDD
                .describe(high, f)
                .and(analog::GVSS.describe(low, f))
        }
        (NGVDD_NGVSS, &[high, low]) => {
            return analog::NGVDD
                .describe(high, f)
                .and(analog::NGVSS.describe(low, f))
        }
        (HV_DE_MODE, &[_, h, v]) => return f.write_fmt(fmt!(" HBlanking={h} VBlanking={v}")),
        (SCAN_DIRECTION, _) => "",
        (SOFT_RESET, _) => " software reset",
        (SLEEP_IN, _) => " sleep in",
        (SLEEP_OUT, _) => " sleep out",
        (DISPLAY_OFF, _) => " display off",
        (DISPLAY_ON, _) => " display on",
        (GAMMA_POSITIVE, _) => " positive gamma",
        (GAMMA_NEGATIVE, _) => " negative gamma",
        _ => " as recommended",
    })
}
