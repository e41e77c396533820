// SPDX-License-Identifier: GPL-2.0

//! A read-only file in a folder of its own in debugfs.
//!
//! The files of [`kernel::debugfs`] have no owner, so closing one after its module has been
//! unloaded would run freed code. While one of these is open, the module cannot be unloaded.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use super::bindings;
use kernel::{
    fmt,
    prelude::*,
    seq_file::SeqFile,
    str::CString,
    sync::Arc, //
};

/// Writes the text of a file. May sleep.
pub(crate) type Show<T> = fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result;

struct Content<T> {
    raw: bindings::shown_file,
    data: Arc<T>,
    show: Show<T>,
}

impl<T> fmt::Display for Content<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.show)(&self.data, f)
    }
}

/// A file and its folder. Dropping it waits for a read that is under way.
///
/// # Invariants
///
/// `folder` came from `debugfs_create_dir()`, and its file points into `_content`.
pub(crate) struct File<T> {
    folder: *mut bindings::dentry,
    _content: KBox<Content<T>>,
}

// SAFETY: Any thread may remove a folder, and the data is `Send` and `Sync`.
unsafe impl<T: Send + Sync> Send for File<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Send + Sync> Sync for File<T> {}

impl<T: Send + Sync + 'static> File<T> {
    /// Creates `folder/name`. As is usual with debugfs, a failure there is no error.
    pub(crate) fn new(
        folder: fmt::Arguments<'_>,
        name: &CStr,
        data: Arc<T>,
        show: Show<T>,
    ) -> Result<Self> {
        let folder = CString::try_from_fmt(folder)?;
        let raw = bindings::shown_file::default();
        let mut content = KBox::new(Content { raw, data, show }, GFP_KERNEL)?;

        content.raw.show = Some(Self::show);
        content.raw.data = (&raw mut *content).cast();
        Ok(Self {
            // SAFETY: The names are copied, and `content` outlives the file.
            folder: unsafe {
                bindings::helper_debugfs_create(
                    folder.as_char_ptr(),
                    name.as_char_ptr(),
                    &raw mut content.raw,
                )
            },
            _content: content,
        })
    }

    /// # Safety
    ///
    /// `seq` must be being read, and `content` must be that of a live `Self`.
    unsafe extern "C" fn show(seq: *mut bindings::seq_file, content: *mut c_void) {
        // SAFETY: debugfs reads no file that has been removed, and `seq` is ours during the read.
        let (seq, content) = unsafe { (SeqFile::from_raw(seq), &*content.cast::<Content<T>>()) };

        // `vsnprintf()` calls back into `fmt()`, which may sleep since no lock is held here.
        seq.call_printf(fmt!("{content}"));
    }
}

impl<T> Drop for File<T> {
    fn drop(&mut self) {
        // SAFETY: The folder is ours, or an error pointer, which is accepted.
        unsafe { bindings::debugfs_remove(self.folder) };
    }
}
