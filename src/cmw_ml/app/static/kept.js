// Houses that outlive their tab, in the browser's own storage. Each tab writes its own copy, so none replaces another's.

const [PREFIX, MOST_HOUSES] = ["house:", 12];
const tab = sessionStorage.getItem("tab") ?? Math.random().toString(36).slice(2);
sessionStorage.setItem("tab", tab);
let written;

const keyOf = (house) => `${PREFIX}${house.token}:${tab}`;
const contentOf = (state) => JSON.stringify([state.house.sheets, state.units]);

// The latest first.
function entries() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => ({ key, ...JSON.parse(localStorage.getItem(key)) })).sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

// A new tab goes on with the house that was changed last.
export function withLatestHouse(state) {
  const [latest] = entries();
  return latest ? { ...state, house: latest.house, units: latest.units } : state;
}

export function isKept(state) {
  written = contentOf(state);
}

// It returns false if the browser refuses.
export function keep(state) {
  const content = contentOf(state);
  if (content === written || !state.house.sheets.length) return true;
  written = content;
  try {
    const others = entries().filter(({ key }) => key !== keyOf(state.house));
    const worth = others.filter(({ house }) => house.edited).slice(0, MOST_HOUSES - 1);
    for (const { key } of others.filter((entry) => !worth.includes(entry))) localStorage.removeItem(key);
    const entry = { house: state.house, units: state.units, time: Date.now() };
    localStorage.setItem(keyOf(state.house), JSON.stringify(entry));
    return true;
  } catch {
    return false;
  }
}

export function earlierHouses(state) {
  const own = JSON.stringify(state.house.sheets);
  return entries().filter(({ house }) => house.edited && JSON.stringify(house.sheets) !== own);
}

export function forgetEarlier(state) {
  for (const { key } of earlierHouses(state)) localStorage.removeItem(key);
}
