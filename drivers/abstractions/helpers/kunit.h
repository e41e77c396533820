/* SPDX-License-Identifier: GPL-2.0 */

#include <kunit/test-bug.h>

static inline void helper_kunit_expect(bool condition)
{
	if (!condition)
		kunit_fail_current_test("the condition of this case is false");
}
