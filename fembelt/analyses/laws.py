"""From a case's material to its law."""

from collections.abc import Callable, Mapping

from fembelt.case.materials import models as given
from fembelt.mechanics import materials as laws

# From the constants, in the order in which a case's rubber gives them.
RUBBER_LAWS: Mapping[str, Callable[..., laws.RubberLaw]] = {
    "mooney-rivlin": laws.MooneyRivlinLaw,
    "neo-hooke": laws.NeoHookeLaw,
    "yeoh": laws.YeohLaw,
}


def law_of(material: given.Material) -> laws.Law:
    if isinstance(material, given.Rubber):
        rubber = RUBBER_LAWS[material.model](*material.constants)
        if not material.short_fibres:
            return rubber
        return laws.Reinforced(rubber, laws.GreenStrain.fibres_across(material.short_fibres, material.fibre_shear))
    if isinstance(material, given.Orthotropic):
        moduli = material.young_along, material.young_across, material.shear_along
        return laws.GreenStrain.corded(*moduli, material.poisson_along, material.poisson_across)
    if material.strain == "green":
        return laws.GreenStrain.isotropic(material.young, material.poisson)
    hooke = laws.LogStrain if material.strain == "log" else laws.EngineeringStrain
    return hooke(material.young, material.poisson)
