# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # scripts/test sets the variables
#
# In a kernel tree. The built-in kernel is booted by virtual-board/tests/board.

# Makes ./linux a repository of the kernel's files that lie near ours.
small_tree() {
	need_linux
	mkdir linux
	(cd "$linux" && cp --parents -t "$work/linux" Makefile MAINTAINERS Documentation/gpu/*.rst \
		Documentation/devicetree/bindings/vendor-prefixes.yaml \
		drivers/{gpu/drm/panel,input/touchscreen}/{Kconfig,Makefile})
	export GIT_{AUTHOR,COMMITTER}_{NAME=panel-tft35,EMAIL=test@localhost} GIT_CONFIG_GLOBAL=/dev/null
	cd linux && git init -q && git add -A && git commit -qm base
}

test_install_twice_and_undo() {
	small_tree
	"$top/scripts/in-tree" install .
	diff -r "$top/drivers/abstractions" drivers/abstractions
	find . -type f -printf '%p %T@ %i\n' | sort >../first
	"$top/scripts/in-tree" install .
	find . -type f -printf '%p %T@ %i\n' | sort | diff ../first -
	"$top/scripts/in-tree" remove .
	[[ ! $(git status --porcelain --ignored) ]]
	expect_failure "is not the top of a kernel's source" "$top/scripts/in-tree" install ..
}

test_the_patches_apply_and_pass_checkpatch() {
	need_tree
	small_tree
	"$top/scripts/in-tree" patches . ../patches
	grep '^Subject: .PATCH 00/13. Add Rust drivers' ../patches/0000-cover-letter.patch
	git am --whitespace=error --empty=drop ../patches/*.patch
	"$top/scripts/in-tree" install .
	[[ ! $(git status --porcelain) && $(git rev-list --count HEAD) == 14 ]]
	grep -xP 'M:\tpanel-tft35 <test@localhost>' MAINTAINERS
	# The pages must name no file or folder that the kernel lacks.
	git diff --name-only HEAD~13 -- '*.rst' | xargs grep -ohP '\b(Documentation|scripts|dts|drivers)/[\w/,.-]*[\w/]' |
		(cd "$tree" && xargs ls -d >/dev/null)
	grep -x '  - panel-tft35 <test@localhost>' Documentation/devicetree/bindings/*/*/auo,a035vl01.yaml
	# checkpatch does not see that MAINTAINERS already has the folder of a new file, so that is checked here.
	git diff HEAD~13 MAINTAINERS | sed -n 's/^+F:\t//p' >../maintained
	[[ $(git diff --name-only --diff-filter=A HEAD~13 | grep -cvFf ../maintained) == 0 ]]
	rm ../patches/0000-*
	# compat.h tests the kernel's version, and lint.sh sees to it that no other file does.
	cd "$tree" && scripts/checkpatch.pl --strict --no-signoff \
		--ignore LINUX_VERSION_CODE,FILE_PATH_CHANGES "$work"/patches/*.patch
}

long_each_patch_compiles() {
	local commit dir

	need_kernel arm
	small_tree
	"$top/scripts/in-tree" patches . ../patches
	git am --empty=drop ../patches/*.patch
	for commit in $(git rev-list --reverse HEAD~13..); do
		git checkout -q "$commit"
		for dir in drivers/{gpu/drm/panel,input/touchscreen}/tft35; do
			# shellcheck disable=SC2046 # one word for each symbol
			[[ ! -d $dir ]] || make -C "$kernel" ARCH=arm LLVM=1 M="$PWD/$dir" KRUSTFLAGS=-Dwarnings modules \
				$(sed -n 's/^config \(.*\)/CONFIG_\1=m/; s/\(LINT\|TEST\)=m/\1=y/; /^CONFIG/p' "$dir/Kconfig")
		done
	done
	[[ $(find drivers -name '*.ko' | wc -l) == 3 ]]
}

# symbols SYMBOL=VALUE...: prints what the three drivers become if all are asked for as y.
symbols() {
	{
		printf 'CONFIG_%s\n' {MMU,MODULES,RUST,OF,GPIOLIB,INPUT_TOUCHSCREEN}=y \
			{DRM,SPI,I2C,INPUT,IIO,BACKLIGHT_CLASS_DEVICE}=y "${ours[@]/%/=y}" |
			grep -vE "^CONFIG_($(IFS='|' && echo "${*%=*}"))="
		printf 'CONFIG_%s\n' "$@"
	} >wanted
	make -s -C "$tree" O="$work/out" ARCH=arm64 LLVM=1 KCONFIG_ALLCONFIG="$work/wanted" allnoconfig
	for symbol in "${ours[@]}" {DRM_PANEL,TOUCHSCREEN}_TFT35_KUNIT_TEST; do
		sed -n "s/^CONFIG_$symbol=//p" out/.config | grep . || echo n
	done | xargs
}

long_kconfig_follows_each_subsystem() {
	local ours=(DRM_PANEL_TFT35 TOUCHSCREEN_AUO_A035VL01 TOUCHSCREEN_RESISTIVE_4WIRE) settings wanted

	need_tree
	# DRM selects I2C, so that can only be less if DRM is. The kernel crate needs it built in.
	while IFS=: read -r settings wanted; do
		# shellcheck disable=SC2086 # several words
		diff <(symbols $settings 2>&1) <(echo "$wanted") || die "with $settings"
	done <<-END
		KUNIT=y:y y y n n
		DRM=m:m m y n n
		DRM=n:n y y n n
		SPI=n:n y y n n
		DRM=n I2C=m:n n y n n
		DRM=n I2C=n:n n y n n
		INPUT=m EXPERT=y:y m m n n
		INPUT=n EXPERT=y:y n n n n
		IIO=m:y y m n n
		IIO=n:y y n n n
		RUST=n:n n n n n
	END
}

# It may become tristate in Linux 7.4.
long_a_modular_drm_panel_makes_its_users_modular() {
	local ours=(DRM_PANEL_TFT35 TOUCHSCREEN_AUO_A035VL01 TOUCHSCREEN_RESISTIVE_4WIRE)

	need_tree
	mkdir linux
	(cd "$tree" && find . -name 'Kconfig*' -print0 | xargs -0 cp --parents -t "$work/linux" &&
		cp -r --parents Makefile scripts arch/arm64/Makefile "$work/linux")
	grep -rlx $'\tselect DRM_PANEL' linux/drivers | xargs sed -i '/^\tselect DRM_PANEL$/d'
	sed -i '/^config DRM_PANEL$/{n;s/bool/tristate "Panels"/}' linux/drivers/gpu/drm/panel/Kconfig
	diff <(tree=$work/linux symbols DRM_PANEL=m 2>&1) <(echo m m y n n)
	diff <(tree=$work/linux symbols DRM_PANEL=y 2>&1) <(echo y y y n n)
}

long_kunit_py() {
	need_tree
	cd "$tree" || return
	tools/testing/kunit/kunit.py run --arch=arm64 --make_options LLVM=1 --timeout 3600 \
		--build_dir="$tree.kunit" --kunitconfig=drivers/gpu/drm/panel/tft35 \
		--kunitconfig=drivers/input/touchscreen/tft35 | tee "$work/results"
	for suite in panel_tft35_{power_order,registers,timing} auo_a035vl01_ts resistive_4wire_touch; do
		grep -E "PASSED.* $suite " "$work/results"
	done
}
