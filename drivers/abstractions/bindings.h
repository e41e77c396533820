/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The headers behind the abstractions. bindgen_parameters says what is taken
 * from them.
 *
 * A subsystem's structs are opaque to Rust, which reaches their members through
 * the helper_*() functions. So a member that we do not use can come, go or move.
 */

#include "compat.h"
#include "helpers/core.h"

#ifdef USES_display
#include "helpers/display.h"
#include "helpers/spi.h"
#endif

#ifdef USES_input
#include "helpers/input.h"
#endif

#ifdef USES_follower
#include "helpers/followers.h"
#endif

#ifdef USES_kunit
#include "helpers/kunit.h"
#endif

#ifdef USES_i2c
#include <linux/i2c.h>
#endif

#ifdef USES_iio
#include <linux/iio/consumer.h>
#endif
