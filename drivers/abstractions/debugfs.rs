// SPDX-License-Identifier: GPL-2.0

//! A folder of text files in debugfs.
//!
//! The files of [`kernel::debugfs`] have no owner, so closing one after its module has been
//! unloaded would run freed code. While one of these is open, the module cannot be unloaded.
//!
//! C header: [`include/linux/debugfs.h`](srctree/include/linux/debugfs.h)

use super::bindings;
use kernel::{
    error::from_result,
    fmt,
    prelude::*,
    seq_file::SeqFile,
    str::CString,
    sync::Arc, //
};

/// Writes the text of a file. May sleep.
pub(crate) type Show<T> = fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result;

/// Takes what has been written to a file. May sleep.
pub(crate) type Store<T> = fn(&T, &[u8]) -> Result;

/// A file's name, and the functions that read and write it.
type File<'a, T> = (&'a CStr, Show<T>, Option<Store<T>>);

struct Content<T> {
    raw: bindings::shown_file,
    data: Arc<T>,
    show: Show<T>,
    store: Option<Store<T>>,
}

impl<T> fmt::Display for Content<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.show)(&self.data, f)
    }
}

/// A folder with its files. Dropping it waits for each read and write that is under way.
///
/// # Invariants
///
/// `folder` came from `debugfs_create_dir()`, and its files point into `_contents`.
pub(crate) struct Folder<T> {
    folder: *mut bindings::dentry,
    _contents: KVec<Content<T>>,
}

// SAFETY: Any thread may remove a folder, and the data is `Send` and `Sync`.
unsafe impl<T: Send + Sync> Send for Folder<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Send + Sync> Sync for Folder<T> {}

impl<T: Send + Sync + 'static> Folder<T> {
    /// Creates the folder `name`, for root. As is usual with debugfs, a failure there is no error.
    pub(crate) fn new(
        name: fmt::Arguments<'_>,
        data: &Arc<T>,
        files: &[File<'_, T>],
    ) -> Result<Self> {
        let (name, mut contents) = (CString::try_from_fmt(name)?, KVec::new());

        for &(_, show, store) in files {
            let (raw, data) = (Default::default(), data.clone());

            contents.push(
                Content {
                    raw,
                    data,
                    show,
                    store,
                },
                GFP_KERNEL,
            )?;
        }
        // SAFETY: The name is copied.
        let folder = unsafe { bindings::helper_debugfs_create_dir(name.as_char_ptr()) };

        for (content, (name, _, store)) in contents.iter_mut().zip(files) {
            let mode = if store.is_some() { 0o600 } else { 0o400 };

            content.raw = bindings::shown_file {
                show: Some(Self::show),
                store: Some(Self::store),
                data: (&raw mut *content).cast(),
            };
            // SAFETY: The name is copied. `contents` is not changed again, and outlives the folder.
            unsafe {
                bindings::helper_debugfs_create_file(
                    folder,
                    name.as_char_ptr(),
                    mode,
                    &raw mut content.raw,
                )
            };
        }
        Ok(Self {
            folder,
            _contents: contents,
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

    /// # Safety
    ///
    /// `content` must be that of a live `Self`, and `text` must hold `size` bytes.
    unsafe extern "C" fn store(content: *mut c_void, text: *const u8, size: usize) -> c_int {
        // SAFETY: debugfs writes to no file that has been removed, and `text` is a private copy.
        let (content, text) = unsafe {
            (
                &*content.cast::<Content<T>>(),
                core::slice::from_raw_parts(text, size),
            )
        };

        from_result(|| content.store.ok_or(EPERM)?(&content.data, text).map(|()| 0))
    }
}

impl<T> Drop for Folder<T> {
    fn drop(&mut self) {
        // SAFETY: The folder is ours, or an error pointer, which is accepted.
        unsafe { bindings::debugfs_remove(self.folder) };
    }
}
