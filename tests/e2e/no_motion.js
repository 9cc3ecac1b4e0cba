// Ends each transition and animation as it starts. Playwright aims at an element that has stood
// still for two frames, so on a panel that is still unfolding the click can land on a neighbour.
// Home Assistant's panels ignore reduced motion, and these events stay inside their shadow root.
{
  const finish = ({ target }) => {
    for (const each of target.getAnimations()) {
      if (each.effect.getComputedTiming().endTime < Infinity) each.finish();
    }
  };
  const watch = (root) => {
    for (const type of ["transitionrun", "animationstart"]) root.addEventListener(type, finish, true);
    return root;
  };
  const { attachShadow } = Element.prototype;
  Element.prototype.attachShadow = function (options) {
    return watch(attachShadow.call(this, options));
  };
  watch(document);
}
