"""Sphinx settings. The pages load nothing from the network, so formulas are plain text."""

import importlib.metadata
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "qrisp-nrsqrt"
release = importlib.metadata.version(project)
html_title = project
html_show_copyright = False
html_show_sourcelink = False

extensions = ["sphinx.ext.autodoc", "numpydoc", "sphinx_copybutton", "figures"]
exclude_patterns = ["_build", "_generated"]
nitpicky = True
# Smart quotes leave dashes alone, or they would turn the "--" of a flag into an en dash.
smartquotes_action = "qe"

autodoc_typehints = "none"
numpydoc_show_class_members = False
# A bare "..." is a prompt too. It is copied as the empty line that ends a block at Python's prompt.
copybutton_prompt_text = r">>> |\.\.\.(?: |$)|\$ "
copybutton_prompt_is_regexp = True

html_theme = "pydata_sphinx_theme"
# The pages are too many for the top bar, so the left sidebar lists them all in their groups.
html_theme_options = {"navbar_center": [], "show_toc_level": 2}
html_sidebars = {"**": ["all-pages"]}
templates_path = ["_templates"]
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_js_files = ["overflow.js"]
