// Houses that outlive their tab, in the browser's own storage. Each tab writes its own copy, so none replaces another's.

const KEY_PREFIX = "house:";
const MAX_HOUSES = 12;
const tabId = sessionStorage.getItem("tab") ?? Math.random().toString(36).slice(2);
sessionStorage.setItem("tab", tabId);
let lastWritten;

function keyOf(house) {
  return `${KEY_PREFIX}${house.token}:${tabId}`;
}

function contentOf(state) {
  return JSON.stringify([state.house.sheets, state.units]);
}

// Return the stored houses, the latest first. There are none if the storage cannot be read.
function storedEntries() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
    const entries = keys.map((key) => ({ key, ...JSON.parse(localStorage.getItem(key)) }));
    return entries.sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

/** Return the state with the house that was changed last, so that a new tab goes on with it. */
export function withLatestHouse(state) {
  const [latest] = storedEntries();
  if (!latest) return state;
  return { ...state, house: latest.house, units: latest.units };
}

/** Treat the state's house as stored already, so that `keep` writes it only once it changes. */
export function markAsKept(state) {
  lastWritten = contentOf(state);
}

/** Store the state's house if it has changed. Return false if the browser refuses. */
export function keep(state) {
  const content = contentOf(state);
  if (content === lastWritten || !state.house.sheets.length) return true;
  lastWritten = content;
  try {
    const key = keyOf(state.house);
    makeRoomFor(key);
    const entry = { house: state.house, units: state.units, time: Date.now() };
    localStorage.setItem(key, JSON.stringify(entry));
    return true;
  } catch {
    return false;
  }
}

// Of the other houses, keep only the latest ones that were edited.
function makeRoomFor(key) {
  const others = storedEntries().filter((entry) => entry.key !== key);
  const edited = others.filter((entry) => entry.house.edited);
  const worthKeeping = edited.slice(0, MAX_HOUSES - 1);
  for (const entry of others) {
    if (!worthKeeping.includes(entry)) localStorage.removeItem(entry.key);
  }
}

/** Return the stored houses that were edited and differ from the state's house, the latest first. */
export function earlierHouses(state) {
  const ownSheets = JSON.stringify(state.house.sheets);
  return storedEntries().filter(({ house }) => house.edited && JSON.stringify(house.sheets) !== ownSheets);
}

/** Delete the houses that `earlierHouses` returns. */
export function forgetEarlier(state) {
  for (const { key } of earlierHouses(state)) localStorage.removeItem(key);
}
