// Says so if the playground cannot load. It imports nothing at the top, so it runs whichever other file is lost.
// If this file is the one, or a file never comes at all, index.html shows its own banner after a while.

const banner = document.getElementById("loading-trouble");

async function watchLoading() {
  try {
    const { catalogueIsShown } = await import("./main.js");
    await catalogueIsShown;
    banner?.remove();
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    banner?.replaceChildren(`The playground could not load. Reload the page to try again. Your programs are safe. (${cause})`);
    banner?.classList.add("is-certain");
    document.getElementById("status")?.replaceChildren("Not loaded");
  }
}

void watchLoading();
