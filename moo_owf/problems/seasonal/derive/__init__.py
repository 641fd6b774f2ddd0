"""From a farm file to the instance of one of its turbines."""
