// SPDX-License-Identifier: GPL-2.0

//! The vhost-user transport that the GPIO, I2C and SPI controllers share.

pub mod gpio;
pub mod i2c;
pub mod spi;

use crate::board::{Board, Shared};
use anyhow::{anyhow, Result};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{Arc, RwLock};
use vhost::vhost_user::{Listener, VhostUserProtocolFeatures, VhostUserVirtioFeatures};
use vhost_user_backend::{VhostUserBackendMut, VhostUserDaemon, VringRwLock, VringT};
use virtio_queue::{DescriptorChain, QueueT};
use vm_memory::{GuestAddressSpace, GuestMemoryAtomic, GuestMemoryMmap};
use vmm_sys_util::epoll::EventSet;

const VIRTIO_F_VERSION_1: u64 = 1 << 32;

/// One request of the guest, which may be answered later.
pub struct Request {
    pub input: Vec<u8>,
    /// The length that the answer must have.
    pub room: usize,
    chain: DescriptorChain<Arc<GuestMemoryMmap>>,
    vring: VringRwLock,
}

impl Request {
    fn new(chain: DescriptorChain<Arc<GuestMemoryMmap>>, vring: &VringRwLock) -> Result<Self> {
        let mut input = Vec::new();

        chain
            .clone()
            .reader(chain.memory())?
            .read_to_end(&mut input)?;
        let room = chain.clone().writer(chain.memory())?.available_bytes();
        Ok(Self {
            input,
            room,
            chain,
            vring: vring.clone(),
        })
    }

    /// A little-endian field of the input, or zero beyond its end.
    pub fn field(&self, offset: usize, size: usize) -> u32 {
        self.input
            .iter()
            .skip(offset)
            .take(size)
            .rev()
            .fold(0, |value, &byte| (value << 8) | u32::from(byte))
    }

    pub fn answer(self, bytes: &[u8]) {
        Self::answer_all([(self, bytes)]);
    }

    /// Answers requests of one queue in this order, with one interrupt.
    pub fn answer_all(answers: impl IntoIterator<Item = (Self, impl AsRef<[u8]>)>) {
        let send = || -> Result<()> {
            let mut vring = None;

            for (request, bytes) in answers {
                let (chain, bytes) = (request.chain, bytes.as_ref());

                chain.clone().writer(chain.memory())?.write_all(bytes)?;
                vring
                    .insert(request.vring)
                    .add_used(chain.head_index(), bytes.len() as u32)?;
            }
            Ok(vring.map_or(Ok(()), |vring| vring.signal_used_queue())?)
        };

        if let Err(e) = send() {
            eprintln!("cannot answer the guest: {e}");
        }
    }
}

pub trait Device: Send + Sync + 'static {
    const QUEUES: usize = 1;
    const FEATURES: u64 = 0;

    fn config(&self) -> Vec<u8> {
        Vec::new()
    }

    fn handle(&mut self, queue: u16, request: Request, board: &mut Board);
}

struct Backend<D> {
    device: D,
    board: Shared,
    memory: Option<Arc<GuestMemoryMmap>>,
}

impl<D: Device> VhostUserBackendMut for Backend<D> {
    type Bitmap = ();
    type Vring = VringRwLock;

    fn num_queues(&self) -> usize {
        D::QUEUES
    }

    fn max_queue_size(&self) -> usize {
        1024
    }

    fn features(&self) -> u64 {
        D::FEATURES | VIRTIO_F_VERSION_1 | VhostUserVirtioFeatures::PROTOCOL_FEATURES.bits()
    }

    fn protocol_features(&self) -> VhostUserProtocolFeatures {
        let mut features = VhostUserProtocolFeatures::MQ;

        features.set(
            VhostUserProtocolFeatures::CONFIG,
            !self.device.config().is_empty(),
        );
        features
    }

    fn set_event_idx(&mut self, _enabled: bool) {}

    fn get_config(&self, offset: u32, size: u32) -> Vec<u8> {
        self.device
            .config()
            .into_iter()
            .chain(std::iter::repeat(0))
            .skip(offset as usize)
            .take(size as usize)
            .collect()
    }

    fn update_memory(&mut self, memory: GuestMemoryAtomic<GuestMemoryMmap>) -> io::Result<()> {
        self.memory = Some(memory.memory().into_inner());
        self.board.now().memory.clone_from(&self.memory);
        Ok(())
    }

    fn handle_event(
        &mut self,
        queue: u16,
        _: EventSet,
        vrings: &[VringRwLock],
        _: usize,
    ) -> io::Result<()> {
        let vring = &vrings[usize::from(queue)];
        let next = || {
            vring
                .get_mut()
                .get_queue_mut()
                .pop_descriptor_chain(self.memory.clone()?)
        };

        while let Some(chain) = next() {
            let request = Request::new(chain, vring).map_err(io::Error::other)?;

            self.device.handle(queue, request, &mut self.board.now());
        }
        Ok(())
    }
}

/// Listens on `socket`, and serves one QEMU in the background.
pub fn serve(device: impl Device, socket: &Path, board: &Shared) -> Result<()> {
    let backend = Arc::new(RwLock::new(Backend {
        device,
        board: board.clone(),
        memory: None,
    }));
    let memory = GuestMemoryAtomic::new(GuestMemoryMmap::new());
    let mut daemon =
        VhostUserDaemon::new("virtio".into(), backend, memory).map_err(|e| anyhow!("{e}"))?;
    let mut listener = Listener::new(socket, true)?;

    // QEMU's exit shows as an error here, and it reports any other itself.
    std::thread::spawn(move || {
        daemon
            .start(&mut listener)
            .and_then(|()| daemon.wait())
            .is_ok()
    });
    Ok(())
}
