export { type Bridge, type BridgePin, type BridgeSettings, connectBridge } from './bridge.js';
