import { readdir } from 'node:fs/promises';

/** Most of these chips are in many products, so each is a hint and no more. */
const USB_IDS: Partial<Record<string, string>> = {
  '2341': 'an Arduino',
  '2a03': 'an Arduino',
  '1a86:7523': 'a CH340, as on many Arduino copies and GRBL boards',
  '0403:6001': 'an FTDI chip: a Prologix adapter, a Nano or a serial cable',
  '0483:5740': 'an STM32, as in a NanoVNA',
  '04b4:0008': 'a NanoVNA V2 or LiteVNA',
};

export interface SerialPortFound {
  /** As a BENCH file has it. */
  readonly address: string;
  /** Vendor and product, such as `2341:0043`. */
  readonly usbId?: string;
  readonly maker?: string;
  readonly likely?: string;
}

/** Opens none of them, since that would restart an Arduino. */
export async function listSerialPorts(): Promise<SerialPortFound[]> {
  const { SerialPort } = await import('serialport');
  const ports: Partial<Awaited<ReturnType<typeof SerialPort.list>>[number]>[] = await SerialPort.list().catch(
    () => [],
  );
  // On Linux, serialport asks udev, which a container lacks.
  const devices = ports.length > 0 ? [] : await readdir('/dev').catch(() => []);
  for (const name of devices) if (/^tty(USB|ACM)\d+$/.test(name)) ports.push({ path: `/dev/${name}` });

  return ports.map(({ path = '', vendorId = '', productId = '', manufacturer }) => {
    const usbId = vendorId ? `${vendorId}:${productId}`.toLowerCase() : undefined;
    const likely = USB_IDS[usbId ?? ''] ?? USB_IDS[vendorId.toLowerCase()];
    return { address: `serial://${path}`, usbId, maker: manufacturer, likely };
  });
}
